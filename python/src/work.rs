//! Where work runs: on threads of our own and without the GIL, while Python watches for Ctrl+C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::channel;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use sinuate::{Evaluator, Gpu, Progress};

use crate::error;

/// How often Python gets to handle signals.
const POLL: Duration = Duration::from_millis(50);
/// How long cancelled work may take to end, and to remove a half-written file.
const GRACE: Duration = Duration::from_millis(500);
/// That of a program's main thread, on which the commands run the same code.
const STACK_BYTES: usize = 8 << 20;

/// Threads that serve one call at a time, so that a cancelled call which is slow to stop holds up no other.
struct Crew {
    pool: ThreadPool,
}

// Each comes with the process that made it. A forked child has none of its parent's threads, and
// would wait for them for ever.
static IDLE_CREW: Mutex<Option<(u32, Crew)>> = Mutex::new(None);
static GPU: Mutex<Option<(u32, Gpu)>> = Mutex::new(None);

/// It is taken only with the GIL, so no other thread holds it at a fork.
fn lock<'a, T>(_: Python<'_>, mutex: &'a Mutex<T>) -> MutexGuard<'a, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Crew {
    fn take(py: Python<'_>) -> PyResult<Self> {
        match lock(py, &IDLE_CREW).take() {
            Some((process, crew)) if process == std::process::id() => return Ok(crew),
            // Dropping it would take locks that the parent's threads may have held at the fork.
            of_parent => std::mem::forget(of_parent),
        }
        let pool = ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
        Ok(Self { pool: pool.map_err(|error| PyOSError::new_err(error.to_string()))? })
    }

    fn give_back(self, py: Python<'_>) {
        *lock(py, &IDLE_CREW) = Some((std::process::id(), self));
    }
}

/// Runs a step of a fraction of a second, which may borrow, and then lets Python handle signals.
pub fn briefly<T: Send>(py: Python<'_>, step: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    beside_threads(py, |pool| pool.install(step))
}

/// The same for a step that stays on this thread, and gives work to the others itself.
pub fn beside_threads<T: Send>(
    py: Python<'_>,
    step: impl FnOnce(&ThreadPool) -> PyResult<T> + Send,
) -> PyResult<T> {
    let crew = Crew::take(py)?;
    let outcome = on_this_thread(py, || step(&crew.pool));
    crew.give_back(py);
    outcome
}

/// The same for a step that uses no other thread. Waking one would take longer than a few samples.
pub fn on_this_thread<T: Send>(
    py: Python<'_>,
    step: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    let outcome = py.detach(|| guarded(step));
    py.check_signals().and(outcome)
}

/// Runs work of any length. A signal's exception cancels it, and is raised even if it is slow to stop.
pub fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Progress) -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (crew, (sender, mut receiver)) = (Crew::take(py)?, channel());
    let progress = Progress::new();
    let of_work = progress.clone();
    crew.pool.spawn(move || drop(sender.send(guarded(|| work(&of_work)))));
    let mut wait = |time| {
        // A receiver may be lent to another thread only by a unique borrow.
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    loop {
        if let Ok(outcome) = wait(POLL) {
            crew.give_back(py);
            return outcome;
        }
        if let Err(signal) = py.check_signals() {
            progress.cancel();
            drop(wait(GRACE));
            return Err(signal);
        }
    }
}

fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(PyRuntimeError::new_err("sinuate has a bug; please report what it printed"))
    })
}

/// The evaluator of a `device=` argument. `auto` is a hardware GPU if there is one, and else the cpu.
pub fn evaluator(py: Python<'_>, device: &str) -> PyResult<Evaluator> {
    match device {
        "reference" => Ok(Evaluator::Reference),
        "cpu" => Ok(Evaluator::Cpu),
        "gpu" => gpu(py).map(Evaluator::Gpu),
        "auto" => match gpu(py) {
            Ok(gpu) if !gpu.is_software() => Ok(Evaluator::Gpu(gpu)),
            Err(signal) if !signal.is_instance_of::<PyOSError>(py) => Err(signal),
            _ => Ok(Evaluator::Cpu),
        },
        _ => Err(error::invalid(format!(
            "unknown device `{device}`; expected reference, cpu, gpu or auto"
        ))),
    }
}

/// It is kept with its compiled shaders, until it fails.
fn gpu(py: Python<'_>) -> PyResult<Gpu> {
    let (kept, process) = (lock(py, &GPU).clone(), std::process::id());
    if kept.as_ref().is_some_and(|it| it.0 != process) {
        return Err(PyOSError::new_err(
            "the GPU was opened before this process was forked; use the start method \"spawn\"",
        ));
    }
    let gpu = interruptibly(py, |_| match kept {
        Some((_, gpu)) if gpu.wait().is_ok() => Ok(gpu),
        _ => Gpu::new().map_err(error::of_gpu),
    })?;
    *lock(py, &GPU) = Some((process, gpu.clone()));
    Ok(gpu)
}
