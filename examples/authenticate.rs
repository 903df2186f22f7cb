//! The paper's first use: whoever is let in knew the password. Here the account also locks after three misses.

use prhl::reverse_spec;

const MAX_FAILURES: u8 = 3;

struct Account {
    password: String,
    failures: u8,
}

#[derive(Debug, PartialEq)]
enum Refusal {
    Locked,
    WrongPassword,
}

impl Account {
    #[reverse_spec(pre = attempt == self.password && self.failures < MAX_FAILURES, post = result.is_ok())]
    #[reverse_spec(pre = attempt == self.password, post = self.failures < old(self.failures))]
    fn login(&mut self, attempt: &str) -> Result<(), Refusal> {
        if self.failures >= MAX_FAILURES {
            return Err(Refusal::Locked);
        }
        if attempt != self.password {
            self.failures += 1;
            return Err(Refusal::WrongPassword);
        }
        self.failures = 0;
        Ok(())
    }
}

fn main() {
    let mut account = Account {
        password: "swordfish".into(),
        failures: 0,
    };
    for attempt in ["trout", "swordfish", "pike", "carp", "bream", "swordfish"] {
        println!("{attempt}: {:?}", account.login(attempt));
    }
}
