//! Catching the panics of a user's `Deserialize` while trial values are passed to it.

use std::boxed::Box;
use std::cell::{Cell, RefCell};
use std::io::Write;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};

use super::data::Data;

type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync>;

/// How many threads are running trials, and the hook to restore when the last one has finished.
static REPLACED: Mutex<Option<(usize, Arc<Hook>)>> = Mutex::new(None);

std::thread_local! {
    static ON_TRIAL: RefCell<Option<Rc<Data>>> = const { RefCell::new(None) };
    static HAS_REPORTED: Cell<bool> = const { Cell::new(false) };
}

/// While this exists, the panic of a trial does not reach the process's panic hook. A fuzzer's hook would
/// abort, and blame an input that has nothing to do with the trial.
pub(super) struct HookGuard(());

impl HookGuard {
    /// Returns `None` during a panic, when the hook cannot be changed.
    pub(super) fn new() -> Option<Self> {
        if std::thread::panicking() {
            return None;
        }
        HAS_REPORTED.set(false);
        let mut replaced = REPLACED.lock().unwrap_or_else(PoisonError::into_inner);
        let (users, _) = replaced.get_or_insert_with(|| {
            let original = Arc::new(panic::take_hook());
            let fallback = original.clone();
            panic::set_hook(Box::new(move |info| {
                match ON_TRIAL.try_with(|document| document.borrow().clone()) {
                    Ok(Some(document)) => report(&document, info),
                    _ => fallback(info),
                }
            }));
            (0, original)
        });
        *users += 1;
        Some(Self(()))
    }
}

impl Drop for HookGuard {
    fn drop(&mut self) {
        let mut replaced = REPLACED.lock().unwrap_or_else(PoisonError::into_inner);
        replaced.iter_mut().for_each(|(users, _)| *users -= 1);
        if let Some((_, original)) = replaced.take_if(|it| it.0 == 0 && !std::thread::panicking()) {
            drop(panic::take_hook());
            panic::set_hook(
                Arc::try_unwrap(original)
                    .unwrap_or_else(|shared| Box::new(move |info| shared(info))),
            );
        }
    }
}

/// Prints the first panic. If panics abort, it is also the last.
fn report(document: &Data, info: &PanicHookInfo<'_>) {
    if !HAS_REPORTED.replace(true) {
        // Directly, since a test harness loses what it has captured if the process aborts.
        let text = document.to_edn();
        let _ = writeln!(
            std::io::stderr(),
            "notations::fuzz: `Deserialize` {info}\non this trial value:\n{text}"
        );
    }
}

/// Calls `load` with `document`, and returns `None` if it panics.
pub(super) fn catch<T>(document: Data, load: fn(&Data) -> T) -> Option<T> {
    let document = Rc::new(document);
    ON_TRIAL.set(Some(document.clone()));
    let result = panic::catch_unwind(AssertUnwindSafe(|| load(&document)));
    ON_TRIAL.set(None);
    result.ok()
}
