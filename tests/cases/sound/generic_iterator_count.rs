// `Iterator::count` takes `self`, and so comes before an inherent `count` that takes `&self`.
//@ expect: rejected
//@ given: let x = 0;
//@ call: f(x)

pub struct Stack<T> {
    top: Option<T>,
    pushes: usize,
}

impl<T> Stack<T> {
    pub fn count(&self) -> usize {
        self.pushes
    }
}

impl<T> Iterator for Stack<T> {
    type Item = T;
    fn next(&mut self) -> Option<T> {
        self.top.take()
    }
}

#[prhl::reverse_spec(pre = x == 1, post = result)]
pub fn f(x: u8) -> bool {
    let s = Stack {
        top: Some(0u8),
        pushes: x as usize,
    };
    s.count() == 1
}
