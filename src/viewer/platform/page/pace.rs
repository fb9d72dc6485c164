//! Keeping a page from running ahead of its device, without waiting for every frame.
//!
//! A browser tells that submitted work is done only after a delay of its own. That is a millisecond or so
//! in Chromium, but Firefox looks only ten times a second. So as many frames may be under way as fit into
//! the delay that is measured here.

use std::collections::VecDeque;
use std::time::Duration;

use futures_channel::oneshot::{self, Receiver};
use web_time::Instant;

use crate::Gpu;
use crate::render::Quality;
use crate::viewer::picture::Picture;

/// A screen shows no more than one frame in this time.
const SHORTEST_FRAME: Duration = Duration::from_millis(16);

pub(super) struct Pace {
    /// How long the browser takes to tell of work that takes no time.
    pub delay: Duration,
    /// How long the last frame that ended took, without that delay.
    cost: Duration,
    under_way: VecDeque<Frame>,
}

struct Frame {
    start: Instant,
    end: Receiver<Instant>,
    /// The quality of the picture, if the frame drew one.
    quality: Option<Quality>,
}

/// Gives the time at which the browser tells that all work so far is done.
pub(super) fn end_of_work(gpu: &Gpu) -> Receiver<Instant> {
    let (sender, end) = oneshot::channel();
    gpu.queue().on_submitted_work_done(move || _ = sender.send(Instant::now()));
    end
}

impl Pace {
    pub async fn measure(gpu: &Gpu) -> Self {
        /// The shortest of this many waits counts, since the browser may be busy during any one.
        const WAITS: usize = 2;

        // A browser that looks at fixed times has just looked once this first wait ends.
        end_of_work(gpu).await.ok();
        let mut delay = Duration::MAX;
        for _ in 0..WAITS {
            let start = Instant::now();
            end_of_work(gpu).await.ok();
            delay = delay.min(start.elapsed());
        }
        Self { delay, cost: Duration::ZERO, under_way: VecDeque::new() }
    }

    /// Follows a frame that began at `start`, and waits if too many are under way. The `last` frame before
    /// a rest is waited for in any case, since a fault in it would otherwise go unnoticed.
    pub async fn follow(
        &mut self,
        gpu: &Gpu,
        picture: &mut Picture,
        start: Instant,
        is_last: bool,
    ) {
        self.under_way.push_back(Frame {
            start,
            end: end_of_work(gpu),
            quality: picture.viewport.untimed.take(),
        });
        while let Some(mut oldest) = self.under_way.pop_front() {
            let allowed = self.delay.div_duration_f32(self.cost.max(SHORTEST_FRAME)) as usize;
            let end = match oldest.end.try_recv() {
                Ok(None) if is_last || self.under_way.len() >= allowed => {
                    (&mut oldest.end).await.ok()
                }
                Ok(None) => return self.under_way.push_front(oldest),
                ended => ended.ok().flatten(),
            };
            self.cost =
                end.map_or(self.cost, |end| (end - oldest.start).saturating_sub(self.delay));
            oldest.quality.into_iter().for_each(|quality| picture.note_time(quality, self.cost));
        }
    }
}
