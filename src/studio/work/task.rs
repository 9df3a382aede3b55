//! A thread that sends messages to the window, and can be told to stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;

use crate::render::Stopped;

/// Makes the window draw again.
pub(crate) type Waker = Arc<dyn Fn() + Send + Sync>;

/// Dropping it stops it, without waiting.
pub(crate) struct Task<T> {
    messages: mpsc::Receiver<T>,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

/// The thread's end.
pub(crate) struct Link<T> {
    messages: mpsc::Sender<T>,
    stop: Arc<AtomicBool>,
    wake: Waker,
}

impl<T: Send + 'static> Task<T> {
    pub fn spawn(wake: &Waker, work: impl FnOnce(&Link<T>) + Send + 'static) -> Self {
        let ((sender, messages), stop) = (mpsc::channel(), Arc::new(AtomicBool::new(false)));
        let link = Link { messages: sender, stop: stop.clone(), wake: wake.clone() };
        Self { messages, stop, thread: Some(std::thread::spawn(move || work(&link))) }
    }
}

impl<T> Task<T> {
    pub fn messages(&self) -> Vec<T> {
        self.messages.try_iter().collect()
    }

    pub fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }

    /// Stops it, and waits until it has cleaned up.
    pub fn join(mut self) {
        self.stop();
        // A thread that panicked has said so already.
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.stop();
    }
}

impl<T> Clone for Link<T> {
    fn clone(&self) -> Self {
        Self { messages: self.messages.clone(), stop: self.stop.clone(), wake: self.wake.clone() }
    }
}

impl<T> Link<T> {
    pub fn send(&self, message: T) {
        self.send_quietly(message);
        self.wake();
    }

    pub fn wake(&self) {
        (self.wake)();
    }

    /// For a window that is about to draw anyway.
    pub fn send_quietly(&self, message: T) {
        // If nobody listens any more, `go_on` says so.
        let _ = self.messages.send(message);
    }

    pub fn go_on(&self) -> Result<(), Stopped> {
        if self.stop.load(Ordering::Relaxed) { Err(Stopped) } else { Ok(()) }
    }
}
