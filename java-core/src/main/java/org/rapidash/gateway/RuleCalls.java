package org.rapidash.gateway;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.Internals;
import org.rapidash.Rule;
import org.rapidash.RuleSet;
import org.rapidash.constraint.RuleErrors;
import org.rapidash.protocol.Replies;
import org.rapidash.protocol.Request;

/** Translates the calls that need no table. */
final class RuleCalls {
  private RuleCalls() {}

  static Object run(Request request) {
    return switch (request.text("call")) {
      case "parse" -> Replies.rules(request.rules());
      case "common" -> Replies.rule(common(request));
      case "sql" -> request.rule().toSql(request.text("name"));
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
      case "read_rules" -> Replies.ruleSet(RuleSet.load(request.path("path")));
      case "write_rules" -> {
        request.ruleSet().save(request.path("path"));
        yield null;
      }
      default -> throw new IllegalArgumentException("no call " + request.text("call"));
    };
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
