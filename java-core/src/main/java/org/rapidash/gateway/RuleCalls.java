package org.rapidash.gateway;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.rapidash.constraint.CommonRules;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.RuleErrors;
import org.rapidash.constraint.implication.Cover;
import org.rapidash.constraint.sql.Sql;
import org.rapidash.rulefile.RuleFile;
import org.rapidash.support.Execution;

/** The calls that need no table. */
final class RuleCalls {
  private RuleCalls() {}

  static Object run(Request request, Execution execution) {
    return switch (request.text("call")) {
      case "parse" -> {
        List<Object> rules = new ArrayList<>();
        for (Constraint rule : request.rules()) {
          rules.add(Replies.rule(rule));
        }
        yield rules;
      }
      case "common" -> Replies.rule(common(request));
      case "sql" -> Sql.violations(request.rule(), request.text("name"));
      case "unknown_column" ->
          RuleErrors.unknownColumn(
                  request.has("rule") ? request.rule() : null,
                  request.text("name"),
                  request.texts("names"))
              .getMessage();
      case "cover" -> cover(request, execution);
      case "describe_file" -> Tables.describe(request.path("path"));
      case "read_rules" -> read(request);
      case "write_rules" -> write(request);
      default -> throw new IllegalArgumentException("no call " + request.text("call"));
    };
  }

  private static Constraint common(Request request) {
    List<String> given = request.texts("given");
    List<String> subjects = request.texts("subjects");
    return switch (request.text("form")) {
      case "unique" -> CommonRules.unique(given);
      case "determines" -> CommonRules.determines(given, subjects.get(0));
      case "monotone" ->
          CommonRules.monotone(subjects.get(0), subjects.get(1), given, request.flag("decreasing"));
      case "no_overlap" -> CommonRules.noOverlap(subjects.get(0), subjects.get(1), given);
      default -> throw new IllegalArgumentException("no form " + request.text("form"));
    };
  }

  /** The positions of the rules that stay. */
  private static List<Integer> cover(Request request, Execution execution) {
    List<Constraint> rules = request.rules();
    IdentityHashMap<Constraint, Integer> positions = new IdentityHashMap<>();
    for (Constraint rule : rules) {
      positions.put(rule, positions.size());
    }
    return Cover.of(rules, request.nulls(), execution::check).stream().map(positions::get).toList();
  }

  private static Map<String, Object> read(Request request) {
    RuleFile file = RuleFile.read(request.path("path"));
    return Map.of(
        "rules", file.entries().stream().map(Replies::entry).toList(),
        "nulls", file.nulls().label(),
        "tolerance", file.tolerance());
  }

  private static Object write(Request request) {
    List<RuleFile.Entry> entries = new ArrayList<>();
    for (Request entry : request.objects("entries")) {
      entries.add(
          new RuleFile.Entry(
              entry.rule(),
              entry.has("meaningful") ? entry.flag("meaningful") : null,
              entry.has("expected_violations") ? entry.real("expected_violations") : null,
              entry.has("exceptions") ? entry.whole("exceptions") : null));
    }
    new RuleFile(entries, request.nulls(), request.real("tolerance")).write(request.path("path"));
    return entries.size();
  }
}
