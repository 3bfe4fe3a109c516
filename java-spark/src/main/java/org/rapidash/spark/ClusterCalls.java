package org.rapidash.spark;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.rapidash.CheckOptions;
import org.rapidash.Internals;
import org.rapidash.Rule;
import org.rapidash.RuleSet;
import org.rapidash.constraint.Constraint;
import org.rapidash.discover.Search;
import org.rapidash.protocol.Replies;
import org.rapidash.protocol.Request;
import org.rapidash.support.Failure;
import org.rapidash.verify.Assessment;
import org.rapidash.verify.solve.Listing;

/** Translates a request. Spark's rows have no position, so the reply has their values. */
final class ClusterCalls {
  private static final String NO_TOLERANCE =
      "tolerance is not offered on Spark for rules on two rows. Pass tolerance=0: check still"
          + " counts the rows in violations.";

  private ClusterCalls() {}

  /** A search reports to the listener, and its result is the number of rows. */
  static Object run(
      Request request,
      Cluster cluster,
      Dataset<Row> frame,
      Dataset<Row> sorted,
      Search.Listener listener) {
    Source.Sizes sizes =
        new Source.Sizes((int) request.whole("sample_rows"), (int) request.whole("block_rows"));
    Source source = new Source(cluster, frame, sorted, fields(request), sizes);
    return switch (request.text("call")) {
      case "discover" -> {
        ClusterSearch.run(
            source, Internals.searchOptions(request.discoveryOptions(), source.names()), listener);
        yield source.rows();
      }
      case "learn" -> {
        ClusterLearner learner =
            new ClusterLearner(source, request, share -> listener.progress(1, share));
        boolean isComplete = learner.run();
        yield Map.of(
            "rule_set", Replies.ruleSet(learner.rules()),
            "complete", isComplete,
            "rows", source.rows());
      }
      case "check" -> check(request, source);
      default -> ask(request, source);
    };
  }

  private static Object ask(Request request, Source source) {
    ClusterVerifier verifier = new ClusterVerifier(source, Internals.nullMode(request.nulls()));
    Constraint rule = Internals.constraint(request.rule());
    List<String> rowId = request.texts("row_id");
    verifier.requireFit(rule);
    return switch (request.text("call")) {
      case "verify" -> columns(verifier.witness(rule, rowId));
      case "count" -> verifier.count(rule);
      case "violations" -> {
        Answer listed =
            ClusterVerifier.list(
                verifier.pass(rule, rowId), rule, rowId, request.whole("limit", Long.MAX_VALUE));
        yield Map.of("violations", listed.total(), "sample", columns(listed.pairs()));
      }
      default -> throw new IllegalArgumentException("no call " + request.text("call"));
    };
  }

  private static Object check(Request request, Source source) {
    CheckOptions options = request.checkOptions();
    RuleSet rules = Internals.apply(options, request.ruleSet());
    Set<Constraint> tolerant = tolerantOnTwoRows(rules);
    ClusterVerifier verifier = new ClusterVerifier(source, Internals.nullMode(rules.nulls()));
    // Rules share shuffles to learn whether they hold. Each one that fails then takes its own.
    List<Constraint> fitting =
        rules.rules().stream().map(Internals::constraint).filter(verifier::fits).toList();
    Map<Constraint, Rows> violated = verifier.witnesses(fitting, List.of());
    List<String> rowId = request.texts("row_id");
    Deque<Rows> samples = new ArrayDeque<>();
    Function<Constraint, Assessment> assess =
        rule -> {
          verifier.requireFit(rule);
          if (!violated.containsKey(rule)) {
            return Assessment.NONE;
          }
          if (tolerant.contains(rule)) {
            throw Failure.constraint("it has violations, and " + NO_TOLERANCE);
          }
          ClusterPass pass = verifier.pass(rule, rowId);
          Answer listed =
              ClusterVerifier.list(pass, rule, rowId, Internals.reportedViolations(options));
          long rows = pass.rowsInViolations();
          if (listed.total() > 0) {
            samples.add(listed.pairs());
          }
          // No suspects are picked. For a row rule, or with no tolerance, all the rows in
          // violations can stand for them.
          return new Assessment(
              rows, rows, List.of(), new Listing(new int[0], new int[0], listed.total()));
        };
    return Replies.report(
        Internals.report(rules, source.rows(), assess, verifier.checkedRows(fitting)),
        (finding, reply) -> reply.put("sample", columns(samples.remove())));
  }

  /** The rules on two rows with a tolerance of their own, as learnt ones have. They may hold. */
  private static Set<Constraint> tolerantOnTwoRows(RuleSet rules) {
    Set<Constraint> tolerant = new HashSet<>();
    for (Rule rule : rules.rules()) {
      if (Internals.tolerance(rule, rules) > 0 && !Internals.constraint(rule).isRowRule()) {
        if (rule.tolerance().isEmpty()) {
          throw Failure.option(NO_TOLERANCE);
        }
        tolerant.add(Internals.constraint(rule));
      }
    }
    return tolerant;
  }

  private static List<Field> fields(Request request) {
    List<Field> fields = new ArrayList<>();
    for (Request field : request.objects("fields")) {
      fields.add(
          new Field(
              field.text("name"),
              fields.size(),
              Field.Type.valueOf(field.text("kind")),
              (int) field.whole("precision"),
              (int) field.whole("digits")));
    }
    return List.copyOf(fields);
  }

  private static Map<String, byte[]> columns(Rows rows) {
    if (rows == null) {
      return null;
    }
    Map<String, byte[]> columns = new HashMap<>();
    rows.fields().forEach(field -> columns.put(field.name(), rows.cells(field.name()).packed()));
    return columns;
  }
}
