package org.rapidash.support;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;

/**
 * The threads of one job, and the switch that cancels it.
 *
 * <p>Loops may nest. The calling thread always works on its loop, and before each task it takes on
 * a helper if the job has a thread to spare, so an inner loop picks up the threads that an outer
 * one has left idle. A loop returns or throws only once all its helpers have stopped.
 */
public final class Execution {
  /** An idle helper waits this long for the job's next loop. */
  private static final long LINGER_MILLIS = 100;

  /** Rows in one task of a plain pass: long enough to hide the hand-over, well under 1 ms. */
  private static final int TASK_ROWS = 1 << 16;

  /** Room for the deepest expression. Only the part that is used takes memory. */
  private static final long STACK_BYTES = 8L << 20;

  /** Work on the half-open range {@code [from, to)}. */
  public interface RangeTask {
    void run(int from, int to);
  }

  /** Work on a range, with state that belongs to the thread. */
  public interface WorkerTask<S> {
    void run(S state, int from, int to);
  }

  private final int threads;
  private final Thresholds thresholds;
  private final AtomicInteger spareThreads;
  private final AtomicBoolean cancelled;

  /** The thread whose interrupt cancels the job, or null if it runs in the background. */
  private final Thread caller;

  /** Jobs share no thread: Java 17 may report a read from a cut file late, to the next task. */
  private final Executor pool = newPool();

  public Execution(int threads) {
    this(threads, Thresholds.STANDARD);
  }

  public Execution(int threads, Thresholds thresholds) {
    this(threads, thresholds, new AtomicBoolean(), null);
  }

  private Execution(int threads, Thresholds thresholds, AtomicBoolean cancelled, Thread caller) {
    this.threads = threads;
    this.thresholds = thresholds;
    this.spareThreads = new AtomicInteger(threads - 1);
    this.cancelled = cancelled;
    this.caller = caller;
  }

  /** A job that the current thread waits for, and that an interrupt of that thread cancels. */
  public static Execution interruptible(int threads) {
    return new Execution(threads, Thresholds.STANDARD, new AtomicBoolean(), Thread.currentThread());
  }

  /** Runs a job's own thread, or any other task that nobody waits for. */
  public static void inBackground(Runnable task) {
    daemon(task).start();
  }

  private static Executor newPool() {
    return new ThreadPoolExecutor(
        0,
        Integer.MAX_VALUE,
        LINGER_MILLIS,
        TimeUnit.MILLISECONDS,
        new SynchronousQueue<>(),
        Execution::daemon);
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(null, task, "rapidash-worker", STACK_BYTES);
    thread.setDaemon(true);
    return thread;
  }

  /** The same job, for work whose result would depend on the order of its tasks. */
  public Execution sequential() {
    return new Execution(1, thresholds, cancelled, caller);
  }

  public Thresholds thresholds() {
    return thresholds;
  }

  public int threads() {
    return threads;
  }

  /** A size at which an algorithm changes course, as it applies to this job. */
  public int threshold(int size) {
    return thresholds.of(size);
  }

  /** The rows in one task of {@link #forRanges}: a multiple of 64, so no two share a word. */
  public int taskRows() {
    return thresholds.ofRows(TASK_ROWS);
  }

  public void cancel() {
    cancelled.set(true);
  }

  /** Cancels the job after a delay. */
  public void cancelAfter(double seconds) {
    AtomicBoolean flag = cancelled;
    if (seconds <= 0) {
      flag.set(true);
    } else {
      CompletableFuture.delayedExecutor((long) (seconds * 1e9), TimeUnit.NANOSECONDS, Runnable::run)
          .execute(() -> flag.set(true));
    }
  }

  /** Throws {@link CancellationException} once the job is cancelled. */
  public void check() {
    if (cancelled.get() || (caller != null && caller.isInterrupted())) {
      throw new CancellationException();
    }
  }

  /** Runs a blocking step, and lends the caller's thread to other loops meanwhile. */
  public void whileIdle(Runnable wait) {
    spareThreads.incrementAndGet();
    try {
      wait.run();
    } finally {
      spareThreads.decrementAndGet();
    }
  }

  public void both(Runnable first, Runnable second) {
    forEach(2, task -> (task == 0 ? first : second).run());
  }

  public void forRanges(int size, RangeTask task) {
    if (size <= taskRows()) {
      task.run(0, size);
    } else {
      forRanges(size, () -> task, RangeTask::run);
    }
  }

  /** Covers {@code [0, size)} in ranges, and returns each thread's state. */
  public <S> List<S> forRanges(int size, Supplier<S> newState, WorkerTask<S> task) {
    int step = taskRows();
    return forEach(
        tasks(size, step),
        newState,
        (state, index) -> task.run(state, index * step, end(index * step, step, size)));
  }

  public void forEach(int tasks, IntConsumer task) {
    forEach(tasks, () -> task, IntConsumer::accept);
  }

  /** Starts the tasks in ascending order, and returns each thread's state. */
  public <S> List<S> forEach(int tasks, Supplier<S> newState, ObjIntConsumer<S> task) {
    return new Loop<>(tasks, newState, task).run();
  }

  /** What a task gives for each item, end to end in the items' order. */
  public <T, R> List<R> flatMap(List<T> items, Function<T, List<R>> task) {
    List<List<R>> parts = new ArrayList<>(Collections.nCopies(items.size(), List.of()));
    forEach(items.size(), index -> parts.set(index, task.apply(items.get(index))));
    return parts.stream().flatMap(List::stream).toList();
  }

  /** How many steps cover {@code size}. */
  public static int tasks(int size, int step) {
    return (int) ((size + (long) step - 1) / step);
  }

  /** The end of the step that starts at {@code from}, without overflow. */
  public static int end(int from, int step, int size) {
    return from + Math.min(step, size - from);
  }

  private boolean takeSpareThread() {
    int spare = spareThreads.get();
    return spare > 0 && spareThreads.compareAndSet(spare, spare - 1);
  }

  private final class Loop<S> {
    private final int tasks;
    private final Supplier<S> newState;
    private final ObjIntConsumer<S> task;
    private final AtomicInteger next = new AtomicInteger();
    private volatile Throwable failure;
    private final Thread leader = Thread.currentThread();
    private final AtomicInteger running = new AtomicInteger();
    private final List<S> states = new ArrayList<>();
    private int helpers;

    Loop(int tasks, Supplier<S> newState, ObjIntConsumer<S> task) {
      this.tasks = tasks;
      this.newState = newState;
      this.task = task;
    }

    List<S> run() {
      work(true);
      joinHelpers();
      if (failure instanceof RuntimeException exception) {
        throw exception;
      }
      if (failure instanceof Error error) {
        throw error;
      }
      return states;
    }

    private void work(boolean leads) {
      try {
        S state = null;
        int index;
        while (failure == null && (index = next.getAndIncrement()) < tasks) {
          check();
          if (leads) {
            recruit(tasks - index - 1);
          }
          if (state == null) {
            state = newState.get();
            synchronized (states) {
              states.add(state);
            }
          }
          task.accept(state, index);
        }
      } catch (RuntimeException | Error thrown) {
        fail(thrown);
      }
    }

    /** Takes no memory, unlike the first use of an atomic reference. */
    private synchronized void fail(Throwable thrown) {
      if (failure == null) {
        failure = thrown;
      }
    }

    private void recruit(int tasksLeft) {
      while (helpers < Math.min(tasksLeft, threads - 1) && takeSpareThread()) {
        running.incrementAndGet();
        boolean started = false;
        try {
          pool.execute(this::help);
          started = true;
          helpers++;
        } finally {
          if (!started) {
            dismiss();
          }
        }
      }
    }

    private void help() {
      try {
        work(false);
      } finally {
        dismiss();
      }
    }

    private void dismiss() {
      spareThreads.incrementAndGet();
      if (running.decrementAndGet() == 0) {
        LockSupport.unpark(leader);
      }
    }

    /**
     * Allocates nothing, so it also waits when the heap is full. A caller that went on before its
     * helpers had stopped could unmap a file under them.
     */
    private void joinHelpers() {
      if (running.get() == 0) {
        return;
      }
      boolean interrupted = false;
      spareThreads.incrementAndGet();
      while (running.get() > 0) {
        LockSupport.park(this);
        if (Thread.interrupted()) {
          // Parking needs the flag clear, which hides it from the helpers.
          interrupted = true;
          cancel();
        }
      }
      spareThreads.decrementAndGet();
      if (interrupted) {
        leader.interrupt();
      }
    }
  }
}
