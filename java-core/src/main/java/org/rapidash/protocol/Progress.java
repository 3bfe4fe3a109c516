package org.rapidash.protocol;

import java.util.Map;
import java.util.function.DoubleConsumer;

/** The share of a job's work that is done. The job's thread writes it, and polls read it. */
public final class Progress implements DoubleConsumer {
  private volatile double share;

  @Override
  public void accept(double done) {
    share = done;
  }

  public boolean isComplete() {
    return share == 1;
  }

  /** The reply to a poll of the unfinished job. */
  public Map<String, Object> running() {
    return share == 0 ? Replies.RUNNING : Map.of("state", "running", "share", share);
  }
}
