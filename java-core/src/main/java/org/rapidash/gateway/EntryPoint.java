package org.rapidash.gateway;

import java.util.Map;
import org.rapidash.discover.Search;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import org.rapidash.support.Shared;
import org.rapidash.table.Relation;

/** The one method that Python calls: a JSON request in, a JSON reply out. */
public final class EntryPoint {
  private static final String OUT_OF_MEMORY =
      """
      {"state": "failed", "error": {"kind": "engine", "message": "The engine ran out of memory. \
      Give it more with rapidash.configure(memory=...), or use fewer columns or rows."}}""";

  private final Tables tables = new Tables();
  private final Jobs jobs = new Jobs();

  public String call(String json) throws InterruptedException {
    try {
      return Json.write(answer(Request.parse(json)));
    } catch (RuntimeException | Error thrown) {
      try {
        return Json.write(Replies.failed(Failure.of(thrown)));
      } catch (OutOfMemoryError evenForThat) {
        return OUT_OF_MEMORY;
      }
    }
  }

  private Map<String, Object> answer(Request request) throws InterruptedException {
    switch (request.text("call")) {
      case "status" -> {
        Map<String, Object> counts = jobs.counts();
        counts.put("tables", tables.count());
        return Replies.done(counts);
      }
      case "close_table" -> {
        tables.close(request.whole("id"));
        jobs.heap.released();
        return Replies.done(null);
      }
      case "stop" -> {
        return Replies.done(jobs.stop(request.whole("job")));
      }
      case "discover" -> {
        startSearch(request);
        return Replies.RUNNING;
      }
      case "poll" -> {}
      default -> jobs.start(request.whole("job"), execution(request), own -> work(request, own));
    }
    return jobs.poll(request.whole("job"), request.whole("from", 0), request.whole("wait_ms"));
  }

  private static Execution execution(Request request) {
    return new Execution(
        (int) request.whole("threads", Runtime.getRuntime().availableProcessors()));
  }

  private Object work(Request request, Execution execution) {
    if (!request.has("table")) {
      return RuleCalls.run(request, execution);
    }
    Shared<Relation> table = tables.open(request.object("table"));
    try {
      return TableCalls.run(request, table.get(), execution);
    } finally {
      table.release();
    }
  }

  private void startSearch(Request request) {
    Execution execution = execution(request);
    Shared<Relation> table = tables.open(request.object("table"));
    boolean started = false;
    try {
      Search search = new Search(table.get(), request.searchOptions(), execution);
      if (request.has("time_limit")) {
        execution.cancelAfter(request.real("time_limit"));
      }
      started =
          jobs.startSearch(
              request.whole("job"),
              execution,
              listener -> {
                try {
                  search.run(listener);
                } finally {
                  table.release();
                }
              });
    } finally {
      if (!started) {
        table.release();
      }
    }
  }
}
