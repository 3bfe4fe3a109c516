package org.rapidash.spark;

import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.execution.SQLExecution;
import org.rapidash.discover.Feed;
import org.rapidash.discover.Search;
import org.rapidash.protocol.Json;
import org.rapidash.protocol.Replies;
import org.rapidash.protocol.Request;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import scala.Option;

/**
 * One call of the Python client, running in the background of Spark's driver: a start, short polls,
 * and a stop. Requests and replies are JSON. It is public only so that Py4J can reach it.
 */
public final class SparkJob {
  private static final long WATCH_MILLIS = 100;

  private final Execution execution = new Execution(Runtime.getRuntime().availableProcessors());
  private final String tag = "rapidash-" + UUID.randomUUID();
  private final CountDownLatch ended = new CountDownLatch(1);
  private final SparkContext context;
  private volatile Feed feed;
  private volatile Object result;

  /** Starts nothing yet, so that the client holds the job before there is anything to stop. */
  public SparkJob(SparkContext context) {
    this.context = context;
  }

  /**
   * Returns at once. The job inherits the calling thread's job group, tags and local properties.
   *
   * @param frame has just the request's fields
   * @param sorted is the frame sorted within partitions
   */
  public synchronized void start(Dataset<Row> frame, Dataset<Row> sorted, String json) {
    if (feed != null) {
      return; // Py4J may send a call twice.
    }
    Request request = Request.parse(json);
    if (request.has("time_limit")) {
      execution.cancelAfter(request.real("time_limit"));
    }
    feed = Feed.start(execution, listener -> run(request, frame, sorted, listener));
    Execution.inBackground(this::cancelSparkJobsOnceStopped);
  }

  /** The state, the search's events from number {@code from} on, and in the end the result. */
  public String poll(long from, long waitMillis) {
    Map<String, Object> reply = Replies.update(feed, from, waitMillis);
    reply.put("result", result);
    return Json.write(reply);
  }

  public void stop() {
    execution.cancel();
  }

  private void run(
      Request request, Dataset<Row> frame, Dataset<Row> sorted, Search.Listener listener) {
    String name = "rapidash " + request.text("call");
    try {
      context.addJobTag(tag);
      if (context.getLocalProperty("spark.job.description") == null) {
        context.setJobDescription(name);
      }
      execution.check();
      Cluster cluster = new Cluster(context, execution);
      // As in Spark's own actions, this activates the session and sends its settings to the tasks.
      result =
          SQLExecution.withNewExecutionId(
              frame.queryExecution(),
              Option.apply(name),
              () -> ClusterCalls.run(request, cluster, frame, sorted, listener));
    } catch (Exception | LinkageError | OutOfMemoryError thrown) {
      // Scala throws checked exceptions without declaring them.
      execution.check();
      throw explain(thrown);
    } finally {
      ended.countDown();
    }
  }

  /** Cancels again and again, since Spark SQL may start a job just after a stop. */
  private void cancelSparkJobsOnceStopped() {
    try {
      while (!ended.await(WATCH_MILLIS, TimeUnit.MILLISECONDS) && !context.isStopped()) {
        try {
          execution.check();
        } catch (CancellationException stopped) {
          context.cancelJobsWithTag(tag);
        }
      }
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
    }
  }

  private static Failure explain(Throwable thrown) {
    Throwable root = thrown;
    while (!(root instanceof Failure) && root.getCause() != null) {
      root = root.getCause();
    }
    if (root instanceof Failure failure) {
      return failure;
    }
    String cause = root.toString().lines().findFirst().orElse("");
    String remedy =
        root instanceof OutOfMemoryError
            ? "Raise spark.executor.memory or spark.driver.memory, or list fewer violations."
            : "Spark's log has the details.";
    return new Failure(Failure.Kind.ENGINE, "The work on Spark failed (" + cause + "). " + remedy);
  }
}
