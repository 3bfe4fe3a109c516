package org.rapidash.gateway;

import java.util.Map;
import java.util.Optional;
import org.rapidash.Internals;
import org.rapidash.Table;
import org.rapidash.protocol.Json;
import org.rapidash.protocol.Progress;
import org.rapidash.protocol.Replies;
import org.rapidash.protocol.Request;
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
        return Json.write(Replies.failed(thrown));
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
      case "poll" -> {
        return jobs.poll(request.whole("job"), request.whole("from"), request.whole("wait_ms"));
      }
      default -> {
        // A search's bad options fail at its start, however long opening its table takes.
        long wait =
            request.text("call").equals("discover") ? Long.MAX_VALUE : request.whole("wait_ms");
        return jobs.start(request.whole("job"), progress -> run(request, progress), wait);
      }
    }
  }

  private Object run(Request request, Progress progress) {
    if (!request.has("table")) {
      return RuleCalls.run(request);
    }
    try (Table table = open(request.object("table"));
        Table against = request.has("against") ? open(request.object("against")) : null) {
      return TableCalls.run(request, table, Optional.ofNullable(against), progress);
    }
  }

  private Table open(Request description) {
    Shared<Relation> data = tables.open(description);
    return Internals.table(data.get(), data::release);
  }
}
