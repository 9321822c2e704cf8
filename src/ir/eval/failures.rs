//! Throwing and catching. A failure travels as the error of an [`Outcome`], which says how the
//! program ends if nothing catches it.

use super::value::{Thrown, Value};
use super::{Environment, Machine, Outcome, fail};

impl<'a> Machine<'a, '_> {
    pub(super) fn throw(&mut self, thrown: Thrown<'a>) -> Outcome<Value<'a>> {
        self.thrown = Some(thrown);
        match thrown {
            Thrown::Message(message) => fail(String::from_utf8_lossy(message)),
            Thrown::Value(_) => fail("an exception was not caught"),
        }
    }

    pub(super) fn catch(
        &mut self,
        action: Value<'a>,
        on_message: Value<'a>,
        on_value: Value<'a>,
    ) -> Outcome<Value<'a>> {
        self.world.outside.enter_catch();
        let outcome = self.apply(action, &[]);
        self.world.outside.leave_catch();
        match self.thrown.take() {
            None => outcome,
            Some(Thrown::Message(message)) => self.apply(on_message, &[Value::String(message)]),
            Some(Thrown::Value(value)) => self.apply(on_value, &[value]),
        }
    }

    fn apply(&mut self, function: Value<'a>, args: &[Value<'a>]) -> Outcome<Value<'a>> {
        let closure = function.closure();
        let mut env: Environment = closure.captured.get().iter().copied().collect();
        for (param, arg) in closure.lambda.params.iter().zip(args) {
            env.insert(*param, *arg);
        }
        self.run(&closure.lambda.body, env)
    }
}
