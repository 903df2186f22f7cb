//! Markup, as a type that only templates can make. Templates escape all text, so a user's text stays text.

use horrorshow::{Raw, Render, RenderMut, RenderOnce, Template, TemplateBuffer, html};

#[derive(Default)]
pub struct Html(String);

impl Html {
    pub fn new(template: impl Template) -> Html {
        Html(template.into_string().expect("a string takes any text"))
    }

    /// A sentence in which code stands between backticks.
    pub fn prose(text: &str) -> Html {
        // Code may hold a backtick of its own, and then there is no telling which ones pair up.
        if text.matches('`').count() % 2 == 1 {
            return Html::new(html!(: text));
        }
        Html::new(html! {
            @ for (at, part) in text.split('`').enumerate() {
                @ if at % 2 == 1 { code : part } else { : part }
            }
        })
    }

    pub fn into_string(self) -> String {
        self.0
    }
}

impl Render for Html {
    fn render(&self, page: &mut TemplateBuffer) {
        Raw(&self.0).render(page);
    }
}

impl RenderMut for Html {
    fn render_mut(&mut self, page: &mut TemplateBuffer) {
        self.render(page);
    }
}

impl RenderOnce for Html {
    fn render_once(self, page: &mut TemplateBuffer) {
        self.render(page);
    }
}
