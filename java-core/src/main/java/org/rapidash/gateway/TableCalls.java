package org.rapidash.gateway;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.rapidash.CheckOptions;
import org.rapidash.Internals;
import org.rapidash.RuleSet;
import org.rapidash.Table;
import org.rapidash.Verdict;
import org.rapidash.Violation;
import org.rapidash.Violations;
import org.rapidash.arrow.ArrowWriter;
import org.rapidash.protocol.Progress;
import org.rapidash.protocol.Replies;
import org.rapidash.protocol.Request;
import org.rapidash.protocol.SideValues;

/** Translates the calls on a table. Long results go to the Arrow file named {@code out}. */
final class TableCalls {
  private TableCalls() {}

  static Object run(Request request, Table table, Optional<Table> against, Progress progress) {
    CheckOptions.Builder given = CheckOptions.builder();
    against.ifPresent(given::against);
    CheckOptions options = request.checkOptions(given, progress);
    return switch (request.text("call")) {
      case "verify" -> witness(table.verify(request.rule(), options));
      case "count" -> table.countViolations(request.rule(), options);
      case "violations" -> {
        Violations listed = table.violations(request.rule(), options);
        ArrowWriter.write(
            request.path("out"),
            listed.size(),
            List.of(i -> listed.get(i).s(), i -> listed.get(i).t()));
        yield listed.total();
      }
      case "blame" -> {
        long[] blame = table.blame(request.rule(), options);
        ArrowWriter.write(request.path("out"), blame.length, List.of(i -> blame[i]));
        yield null;
      }
      case "suspects" -> {
        int[] rows = table.suspects(request.rule(), options);
        ArrowWriter.write(request.path("out"), rows.length, List.of(i -> rows[i]));
        yield null;
      }
      case "relevant_runs" -> Internals.relevantRuns(table, request.rules(), options);
      case "sides" -> SideValues.of(table, request.rule(), options);
      case "check" -> Replies.report(table.check(request.ruleSet(), options));
      case "learn" -> {
        RuleSet rules = table.learn(request.learnOptions(progress));
        yield Map.of("rule_set", Replies.ruleSet(rules), "complete", progress.isComplete());
      }
      case "audit" ->
          AuditReply.write(
              table.audit(Internals.auditOptions(request.auditOptions(progress), given)),
              progress,
              request.path("out"));
      case "discover" -> table.discover(request.discoveryOptions());
      default -> throw new IllegalArgumentException("no call " + request.text("call"));
    };
  }

  private static List<Integer> witness(Verdict verdict) {
    if (verdict.holds()) {
      return null;
    }
    Violation witness = verdict.witness().orElseThrow();
    return List.of(witness.s(), witness.t());
  }
}
