package org.rapidash.gateway;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.rapidash.arrow.ArrowWriter;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Tolerance;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import org.rapidash.table.Relation;
import org.rapidash.verify.Algorithm;
import org.rapidash.verify.Finding;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.solve.Listing;

/** The calls that test rules on a table. Long results go to the Arrow file named {@code out}. */
final class TableCalls {
  private TableCalls() {}

  static Object run(Request request, Relation table, Execution execution) {
    Verifier verifier = new Verifier(table, request.nulls(), execution);
    return switch (request.text("call")) {
      case "verify" -> {
        Pair witness =
            Algorithm.of(request.text("method")).witness(verifier, request.rule()).orElse(null);
        yield witness == null ? null : List.of(witness.s(), witness.t());
      }
      case "count" -> Algorithm.of(request.text("method")).count(verifier, request.rule());
      case "violations" -> {
        Listing listing = verifier.list(request.rule(), request.whole("limit", Long.MAX_VALUE));
        ArrowWriter.write(
            request.path("out"), listing.s.length, List.of(i -> listing.s[i], i -> listing.t[i]));
        yield listing.total;
      }
      case "blame" -> {
        long[] blame = verifier.blame(request.rule());
        ArrowWriter.write(request.path("out"), blame.length, List.of(i -> blame[i]));
        yield null;
      }
      case "suspects" -> {
        int[] rows = verifier.suspects(request.rule());
        ArrowWriter.write(request.path("out"), rows.length, List.of(i -> rows[i]));
        yield null;
      }
      case "check" -> check(request, table, verifier);
      default -> throw new IllegalArgumentException("no call " + request.text("call"));
    };
  }

  private static List<Object> check(Request request, Relation table, Verifier verifier) {
    long allowed = Tolerance.allowedRows(request.real("tolerance"), table.rows());
    List<Object> findings = new ArrayList<>();
    for (Constraint rule : request.rules()) {
      try {
        findings.add(describe(Finding.of(verifier, rule, (int) request.whole("sample")), allowed));
      } catch (Failure failure) {
        // A rule that does not fit the table fails on its own, without hiding the others.
        if (failure.kind() != Failure.Kind.CONSTRAINT) {
          throw failure;
        }
        findings.add(Map.of("error", Replies.error(failure)));
      }
    }
    return findings;
  }

  private static Map<String, Object> describe(Finding finding, long allowed) {
    Map<String, Object> reply = new HashMap<>();
    reply.put("passed", finding.exceptions() <= allowed);
    reply.put("violations", finding.sample().total);
    reply.put("rows", finding.rows());
    reply.put("exceptions", finding.exceptions());
    reply.put("suspects", finding.firstSuspects());
    reply.put("s", finding.sample().s);
    reply.put("t", finding.sample().t);
    return reply;
  }
}
