package org.rapidash.protocol;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.BiConsumer;
import org.rapidash.Finding;
import org.rapidash.Internals;
import org.rapidash.RapidashException;
import org.rapidash.Report;
import org.rapidash.Rule;
import org.rapidash.RuleSet;
import org.rapidash.Violation;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.OrderedColumns;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.RuleShape;
import org.rapidash.constraint.Side;
import org.rapidash.constraint.words.Outline;
import org.rapidash.constraint.words.Sides;
import org.rapidash.discover.Feed;
import org.rapidash.support.Failure;
import org.rapidash.verify.plan.Pair;

/** The JSON objects that go to the client. */
public final class Replies {
  public static final Map<String, Object> RUNNING = Map.of("state", "running");
  public static final Map<String, Object> STOPPED = Map.of("state", "stopped");

  /** A poll waits this long for more rules once it has one. */
  private static final long LINGER_MILLIS = 5;

  private Replies() {}

  public static Map<String, Object> done(Object result) {
    Map<String, Object> reply = new HashMap<>();
    reply.put("state", "complete");
    reply.put("result", result);
    return reply;
  }

  public static Map<String, Object> failed(Throwable thrown) {
    Throwable told = thrown instanceof RapidashException ? thrown : Failure.of(thrown);
    if (told.getCause() != null) {
      // Standard error is the engine's log. The user's message never holds a trace.
      told.getCause().printStackTrace(System.err);
    }
    Enum<?> kind = told instanceof RapidashException known ? known.kind() : ((Failure) told).kind();
    return Map.of(
        "state", "failed", "error", Map.of("kind", label(kind), "message", told.getMessage()));
  }

  /** All that the client's rule objects show, so that they need no further call. */
  public static Map<String, Object> rule(Rule given) {
    Constraint rule = Internals.constraint(given);
    List<String> predicates = new ArrayList<>();
    for (Predicate predicate : rule.predicates()) {
      predicates.add(predicate.toString());
    }
    List<String> columns = rule.columns();
    RuleShape shape = RuleShape.of(rule);
    Map<String, Object> reply = new HashMap<>();
    reply.put("text", rule.toString());
    reply.put("statement", given.statement().orElse(null));
    reply.put("is_formula", !Sides.of(rule).isEmpty());
    reply.put("key", rule.key());
    reply.put("predicates", predicates);
    reply.put("columns", columns);
    reply.put("ordered", OrderedColumns.of(rule));
    reply.put("sides", sides(rule, columns));
    reply.put("kind", shape.kind().label());
    reply.put("given", shape.given());
    reply.put("subjects", shape.subjects());
    reply.put("explanation", given.explain());
    reply.put("meaningful", given.meaningful().orElse(null));
    reply.put("expected_violations", given.expectedViolations().orElse(null));
    reply.put("exceptions", given.exceptions().orElse(null));
    reply.put("name", given.name().orElse(null));
    reply.put("tolerance", given.tolerance().orElse(null));
    reply.put("evidence", Internals.entry(given).evidence());
    Outline.of(rule, shape).ifPresent(outline -> add(outline, reply));
    return reply;
  }

  private static void add(Outline outline, Map<String, Object> reply) {
    reply.put("topic", label(outline.topic()));
    reply.put("inputs", outline.inputs());
    reply.put("outputs", outline.outputs());
    reply.put("phrase", outline.phrase());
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

  public static List<Object> rules(List<Rule> rules) {
    List<Object> described = new ArrayList<>();
    for (Rule rule : rules) {
      described.add(rule(rule));
    }
    return described;
  }

  public static Map<String, Object> ruleSet(RuleSet set) {
    return Map.of(
        "rules",
        rules(set.rules()),
        "nulls",
        label(set.nulls()),
        "tolerance",
        set.tolerance(),
        "min_rows",
        set.minRows());
  }

  public static Map<String, Object> report(Report report) {
    return report(report, Replies::addPositions);
  }

  /** {@code locate} adds which rows break a rule, in whatever way the table names its rows. */
  public static Map<String, Object> report(
      Report report, BiConsumer<Finding, Map<String, Object>> locate) {
    List<Object> findings = new ArrayList<>();
    for (Finding finding : report.findings()) {
      Map<String, Object> reply = new HashMap<>();
      reply.put("passed", finding.passed());
      reply.put("tolerance", Internals.tolerance(finding.rule(), report.rules()));
      if (finding.error().isPresent()) {
        reply.put("error", finding.error().get());
      } else {
        reply.put("violations", finding.violations().total());
        reply.put("rows", finding.rows());
        reply.put("checked", finding.checked());
        if (finding.violations().total() > 0) {
          locate.accept(finding, reply);
        } else {
          reply.put("exceptions", 0);
        }
      }
      findings.add(reply);
    }
    RuleSet rules = report.rules();
    return Map.of(
        "findings", findings,
        "rows", report.rows(),
        "rows_needed", report.hasEnoughRows() ? 0 : rules.minRows(),
        "nulls", label(rules.nulls()),
        "tolerance", rules.tolerance());
  }

  private static void addPositions(Finding finding, Map<String, Object> reply) {
    List<Integer> s = new ArrayList<>();
    List<Integer> t = new ArrayList<>();
    for (Violation violation : finding.violations()) {
      s.add(violation.s());
      t.add(violation.t());
    }
    reply.put("sample", List.of(s, t));
    List<Pair> examples = Internals.assessment(finding).examples();
    if (!examples.isEmpty()) {
      reply.put(
          "examples",
          List.of(
              examples.stream().map(Pair::s).toList(), examples.stream().map(Pair::t).toList()));
    }
    reply.put("exceptions", finding.exceptions());
    reply.put("suspects", finding.suspects());
  }

  /** How a search stands, with its events from number {@code from} on. */
  public static Map<String, Object> update(Feed feed, long from, long waitMillis) {
    Feed.Update update = feed.read(from, waitMillis, Math.min(waitMillis, LINGER_MILLIS));
    List<Object> events = new ArrayList<>();
    for (Feed.Event event : update.events()) {
      events.add(event.found() == null ? event.levelDone() : rule(Internals.rule(event.found())));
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

  private static String label(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
