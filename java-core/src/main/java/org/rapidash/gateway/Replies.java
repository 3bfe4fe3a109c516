package org.rapidash.gateway;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.RuleShape;
import org.rapidash.constraint.Side;
import org.rapidash.constraint.words.Explanation;
import org.rapidash.discover.Feed;
import org.rapidash.discover.Found;
import org.rapidash.rulefile.RuleFile;
import org.rapidash.support.Failure;

/** The JSON objects that go to the client. */
final class Replies {
  static final Map<String, Object> RUNNING = Map.of("state", "running");

  private Replies() {}

  static Map<String, Object> done(Object result) {
    Map<String, Object> reply = new HashMap<>();
    reply.put("state", "complete");
    reply.put("result", result);
    return reply;
  }

  static Map<String, Object> failed(Failure failure) {
    if (failure.getCause() != null) {
      // Standard error is the engine's log. The user's message never holds a trace.
      failure.getCause().printStackTrace(System.err);
    }
    return Map.of("state", "failed", "error", error(failure));
  }

  static Map<String, Object> error(Failure failure) {
    return Map.of("kind", label(failure.kind()), "message", failure.getMessage());
  }

  /** All that the client's rule objects show, so that they need no further call. */
  static Map<String, Object> rule(Constraint rule) {
    List<String> predicates = new ArrayList<>();
    for (Predicate predicate : rule.predicates()) {
      predicates.add(predicate.toString());
    }
    List<String> columns = rule.columns();
    RuleShape shape = RuleShape.of(rule);
    Map<String, Object> reply = new HashMap<>();
    reply.put("text", rule.toString());
    reply.put("key", rule.key());
    reply.put("predicates", predicates);
    reply.put("columns", columns);
    reply.put("sides", sides(rule, columns));
    reply.put("kind", shape.kind().label());
    reply.put("given", shape.given());
    reply.put("subjects", shape.subjects());
    reply.put("explanation", Explanation.of(rule));
    return reply;
  }

  /** For each column, the rows that it is read in, as in {@code "st,s,t"}. */
  private static String sides(Constraint rule, List<String> columns) {
    int[] masks = new int[columns.size()];
    for (Predicate predicate : rule.predicates()) {
      for (Operand.Cell cell : predicate.cells()) {
        masks[columns.indexOf(cell.column())] |= cell.side() == Side.S ? 1 : 2;
      }
    }
    StringJoiner sides = new StringJoiner(",");
    for (int mask : masks) {
      sides.add(mask == 1 ? "s" : mask == 2 ? "t" : "st");
    }
    return sides.toString();
  }

  static Map<String, Object> entry(RuleFile.Entry entry) {
    Map<String, Object> reply = rule(entry.rule());
    reply.put("meaningful", entry.meaningful());
    reply.put("expected_violations", entry.expectedViolations());
    reply.put("exceptions", entry.exceptions());
    return reply;
  }

  static Map<String, Object> update(Feed.Update update) {
    List<Object> events = new ArrayList<>();
    for (Feed.Event event : update.events()) {
      events.add(event.found() == null ? event.levelDone() : entry(entryOf(event.found())));
    }
    Map<String, Object> reply = new HashMap<>();
    if (update.failure() != null) {
      reply.putAll(failed(update.failure()));
    }
    reply.put("state", label(update.state()));
    reply.put("events", events);
    reply.put("level", update.level());
    reply.put("share", update.share());
    return reply;
  }

  private static RuleFile.Entry entryOf(Found found) {
    return new RuleFile.Entry(
        found.rule(),
        found.score().meaningful(),
        found.score().expectedViolations(),
        found.exceptions());
  }

  private static String label(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
