//! A thread that sends messages to the window, and can be told to stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread::JoinHandle;

use crate::render::Stopped;

/// Makes the window draw again.
pub(crate) type Waker = Arc<dyn Fn() + Send + Sync>;

/// Dropping it stops it, without waiting.
pub(crate) struct Task<T> {
    /// Not a channel, since nothing waits on it and a channel is much code to compile for each `T`.
    messages: Arc<Mutex<Vec<T>>>,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

/// The thread's end.
pub(crate) struct Link<T> {
    messages: Weak<Mutex<Vec<T>>>,
    stop: Arc<AtomicBool>,
    wake: Waker,
}

impl<T: Send + 'static> Task<T> {
    pub fn spawn(wake: &Waker, work: impl FnOnce(&Link<T>) + Send + 'static) -> Self {
        let (messages, stop) = (Arc::default(), Arc::new(AtomicBool::new(false)));
        let link = Link { messages: Arc::downgrade(&messages), stop: stop.clone(), wake: wake.clone() };
        let work: Box<dyn FnOnce() + Send> = Box::new(move || work(&link));
        Self { messages, stop, thread: Some(std::thread::spawn(work)) }
    }
}

impl<T> Task<T> {
    pub fn messages(&self) -> Vec<T> {
        std::mem::take(&mut self.messages.lock().unwrap_or_else(PoisonError::into_inner))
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
        if let Some(messages) = self.messages.upgrade() {
            messages.lock().unwrap_or_else(PoisonError::into_inner).push(message);
        }
    }

    pub fn go_on(&self) -> Result<(), Stopped> {
        if self.stop.load(Ordering::Relaxed) { Err(Stopped) } else { Ok(()) }
    }
}
