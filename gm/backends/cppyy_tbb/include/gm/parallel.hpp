// Threads, by oneTBB. Programs reach them through function pointers, so that TBB's templates are
// compiled once for the process. The word numbers come from the including file, in `gm::layout`.
#pragma once

#include <oneapi/tbb/blocked_range.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <chrono>
#include <optional>

#include "gm/base.hpp"

namespace gm {

using Entry = void (*)(u64* job, u64* worker);
using Body = void (*)(u64* job, u64* worker, u64* captured, u64 begin, u64 end);

// False in a forked process, which must not call TBB. Only `fork` and `launch` lead to it.
bool nesting = true;

// Runs the work with the calling thread's worker, and adds the time to that thread's.
template <class Work>
void as_worker(u64* job, Work work) {
  using Clock = std::chrono::steady_clock;
  u64* worker = reinterpret_cast<u64*>(job[layout::WORKERS]) +
                job[layout::WORKER_WORDS] * tbb::this_task_arena::current_thread_index();
  if (worker[layout::BUSY]) return work(worker);
  worker[layout::BUSY] = 1;
  const auto start = Clock::now();
  work(worker);
  worker[layout::NANOSECONDS] += std::chrono::nanoseconds(Clock::now() - start).count();
  worker[layout::BUSY] = 0;
}

// The region is isolated: a thread that waits here takes no task from outside, which would
// overwrite the scratch buffers that this loop's tasks are still reading.
void run_parallel(Body body, u64* job, u64* captured, u64 begin, u64 end) {
  const u64 grain = 1 + (end - begin) / (32 * tbb::this_task_arena::max_concurrency());
  tbb::this_task_arena::isolate([=] {
    tbb::parallel_for(
        tbb::blocked_range<u64>(begin, end, grain),
        [=](const tbb::blocked_range<u64>& range) {
          as_worker(job,
                    [&](u64* worker) { body(job, worker, captured, range.begin(), range.end()); });
        },
        tbb::simple_partitioner());
  });
}

GM_INLINE void fork(Body body, u64* job, u64* worker, u64* captured, u64 begin, u64 end,
                    bool worthwhile) {
  if (worthwhile && nesting) return run_parallel(body, job, captured, begin, end);
  body(job, worker, captured, begin, end);
}

// Each thread takes root tasks until none is left, and then helps with the nested loops of others.
void launch(Entry entry, u64* job, u64 threads) {
  using Control = tbb::global_control;
  std::optional<Control> more_threads;
  if (threads > Control::active_value(Control::max_allowed_parallelism))
    more_threads.emplace(Control::max_allowed_parallelism, threads);
  tbb::task_arena arena(static_cast<int>(threads));
  arena.execute([=] {
    tbb::parallel_for(
        tbb::blocked_range<u64>(0, threads),
        [=](const tbb::blocked_range<u64>&) {
          as_worker(job, [&](u64* worker) { entry(job, worker); });
        },
        tbb::simple_partitioner());
  });
}

}  // namespace gm
