package org.rapidash.gateway;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.rapidash.Internals;
import org.rapidash.Rule;
import org.rapidash.RuleSet;
import org.rapidash.constraint.RuleErrors;
import org.rapidash.constraint.sql.Sql;
import org.rapidash.constraint.sql.SqlStyle;
import org.rapidash.constraint.sql.SuspectsQuery;
import org.rapidash.protocol.Replies;
import org.rapidash.protocol.Request;

/** Translates the calls that need no table. */
final class RuleCalls {
  private RuleCalls() {}

  static Object run(Request request) {
    return switch (request.text("call")) {
      case "parse" -> Replies.rules(request.rules());
      case "common" -> Replies.rule(common(request));
      case "sql" ->
          Sql.violations(
              Internals.constraint(request.rule()), request.text("name"), spelling(request));
      case "sql_tests" -> sqlTests(request);
      case "plus" -> sum(request);
      case "minus" -> {
        RuleSet rules = request.ruleSet();
        yield positions(rules.minus(request.object("other").ruleSet()).rules(), rules.rules());
      }
      case "unknown_column" ->
          RuleErrors.unknownColumn(
                  request.has("rule") ? Internals.constraint(request.rule()) : null,
                  request.text("name"),
                  request.texts("names"))
              .getMessage();
      case "cover" -> {
        RuleSet rules = request.ruleSet();
        yield positions(rules.cover().rules(), rules.rules());
      }
      case "describe_file" -> Tables.describe(request.path("path"));
      case "require_room" -> {
        Internals.requireRoom(
            request.text("name"), request.whole("rows"), (int) request.whole("columns"));
        yield null;
      }
      case "read_rules" -> Replies.ruleSet(RuleSet.load(request.path("path")));
      case "write_rules" -> {
        request.ruleSet().save(request.path("path"));
        yield null;
      }
      default -> throw new IllegalArgumentException("no call " + request.text("call"));
    };
  }

  private static SqlStyle spelling(Request request) {
    return request.flag("portable") ? SqlStyle.PORTABLE : SqlStyle.DUCKDB;
  }

  private static Map<String, Object> sqlTests(Request request) {
    RuleSet rules = request.ruleSet();
    String table = request.text("name");
    List<Object> tests = new ArrayList<>();
    for (Rule rule : rules.rules()) {
      double tolerance = Internals.tolerance(rule, rules);
      String query =
          SuspectsQuery.of(
              Internals.constraint(rule),
              Internals.nullMode(rules.nulls()),
              tolerance,
              table,
              spelling(request));
      tests.add(List.of(query, tolerance));
    }
    return Map.of("rules", tests, "min_rows", SuspectsQuery.ofRowCount(rules.minRows(), table));
  }

  /** For each rule of a sum: its place among the rules of both sides, its name and tolerance. */
  private static List<Object> sum(Request request) {
    RuleSet left = request.ruleSet();
    Request other = request.object("other");
    List<Rule> added = other.has("rule_set") ? other.ruleSet().rules() : other.rules();
    RuleSet sum = other.has("rule_set") ? left.plus(other.ruleSet()) : left.plus(added);
    Map<Rule, Integer> places = new HashMap<>();
    for (int i = 0; i < added.size(); i++) {
      places.putIfAbsent(added.get(i), left.rules().size() + i);
    }
    List<Object> rules = new ArrayList<>();
    for (Rule rule : sum.rules()) {
      int place = rules.size() < left.rules().size() ? rules.size() : places.get(rule);
      rules.add(Arrays.asList(place, rule.name().orElse(null), rule.tolerance().orElse(null)));
    }
    return rules;
  }

  private static Rule common(Request request) {
    String[] given = request.names("given");
    String[] subjects = request.names("subjects");
    return switch (request.text("form")) {
      case "unique" -> Rule.unique(given);
      case "determines" -> Rule.determines(List.of(given), subjects[0]);
      case "monotone" -> Rule.monotone(subjects[0], subjects[1], request.flag("decreasing"), given);
      case "no_overlap" -> Rule.noOverlap(subjects[0], subjects[1], given);
      default -> throw new IllegalArgumentException("no form " + request.text("form"));
    };
  }

  /** Where the rules of a subsequence stand. Equal ones may differ in their tolerance. */
  @SuppressWarnings("ReferenceEquality")
  private static List<Integer> positions(List<Rule> some, List<Rule> all) {
    List<Integer> positions = new ArrayList<>();
    for (int i = 0; positions.size() < some.size(); i++) {
      if (all.get(i) == some.get(positions.size())) {
        positions.add(i);
      }
    }
    return positions;
  }
}
