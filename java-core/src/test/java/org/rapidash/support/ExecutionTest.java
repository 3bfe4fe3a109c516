package org.rapidash.support;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class ExecutionTest {
  @Test
  void aLoopWaitsForItsHelpersWhenTheHeapIsFull() throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process child =
        new ProcessBuilder(
                java,
                "-Xmx8m",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                FullHeap.class.getName())
            .redirectErrorStream(true)
            .start();
    String output = new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertTrue(output.strip().endsWith("helper had stopped: true"), output);
  }

  @Test
  void aLoopWaitsForItsHelpersWhenInterruptedAndKeepsTheInterrupt() {
    Thread leader = Thread.currentThread();
    AtomicBoolean started = new AtomicBoolean();
    AtomicBoolean stopped = new AtomicBoolean();
    new Execution(2)
        .forEach(
            2,
            task -> {
              if (Thread.currentThread() == leader) {
                while (!started.get()) {
                  Thread.onSpinWait();
                }
              } else {
                leader.interrupt();
                started.set(true);
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
                stopped.set(true);
              }
            });
    assertTrue(Thread.interrupted());
    assertTrue(stopped.get());
  }

  /** The leading thread fills the heap to its last bytes, while its helper is still at work. */
  static final class FullHeap {
    private static volatile Object[] hoard;
    private static volatile boolean started;
    private static volatile boolean full;
    private static volatile boolean stopped;

    public static void main(String[] arguments) {
      Thread leader = Thread.currentThread();
      try {
        new Execution(2).both(() -> work(leader), () -> work(leader));
      } catch (OutOfMemoryError expected) {
        boolean hadStopped = stopped;
        hoard = null;
        System.out.println("helper had stopped: " + hadStopped);
      }
    }

    private static void work(Thread leader) {
      if (Thread.currentThread() != leader) {
        while (!full) {
          LockSupport.parkNanos(1_000_000);
          started = true;
        }
        LockSupport.parkNanos(300_000_000);
        stopped = true;
        return;
      }
      while (!started) {
        Thread.onSpinWait();
      }
      try {
        while (true) {
          hoard = new Object[] {hoard};
        }
      } finally {
        full = true;
      }
    }
  }
}
