package org.rapidash.gateway;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.rapidash.support.Execution;

/**
 * Keeps the heap small between jobs. Touching fresh pages costs more than a pass over them, so
 * after a large job its arrays are collected at once, for the next job to take their place. Once
 * the engine has been idle for a while, the pages go back to the system.
 */
final class Heap {
  private static final long IDLE_SECONDS = 5;
  private static final long WORTH_COLLECTING = 48L << 20;
  private static final long WORTH_RETURNING = 128L << 20;
  private static final String FREE_PERCENT = "MaxHeapFreeRatio";

  private final BooleanSupplier isIdle;
  private long lastRelease;
  private long usedAfterCollection;
  private boolean watching;

  Heap(BooleanSupplier isIdle) {
    this.isIdle = isIdle;
  }

  /** Notes that memory may have come free. The caller must hold no lock. */
  synchronized void released() {
    lastRelease = System.nanoTime();
    // Growth by half bounds the cost of collecting where loaded tables keep much alive.
    if (used() - usedAfterCollection > Math.max(WORTH_COLLECTING, usedAfterCollection / 2)
        && isIdle.getAsBoolean()) {
      collect();
    }
    if (!watching && Runtime.getRuntime().totalMemory() > WORTH_RETURNING) {
      watching = true;
      lookLater();
    }
  }

  private void lookLater() {
    CompletableFuture.delayedExecutor(IDLE_SECONDS, TimeUnit.SECONDS, Execution::inBackground)
        .execute(this::returnIfIdle);
  }

  private synchronized void returnIfIdle() {
    if (System.nanoTime() - lastRelease < TimeUnit.SECONDS.toNanos(IDLE_SECONDS)) {
      lookLater();
      return;
    }
    watching = false;
    if (isIdle.getAsBoolean()) {
      // The launcher sets it to 100, which keeps every other collection from shrinking the heap.
      allowFree("70");
      collect();
      allowFree("100");
    }
  }

  private static void allowFree(String percent) {
    try {
      ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
          .setVMOption(FREE_PERCENT, percent);
    } catch (RuntimeException | LinkageError unavailable) {
      // This Java has no such switch, and shrinks its heap as it sees fit.
    }
  }

  private void collect() {
    System.gc();
    usedAfterCollection = used();
  }

  private static long used() {
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }
}
