package org.rapidash.spark;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NeededValues;
import org.rapidash.constraint.NullMode;
import org.rapidash.support.Failure;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.block.Blocking;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.solve.ListKernel;

/** Answers questions about rules on the whole frame, by choosing the passes over it. */
final class ClusterVerifier {
  /** What rules must agree on to share a shuffle. {@code ranged} may be null. */
  private record Route(List<Equality> equalities, String ranged) {}

  /** Exceptions that join the sample must stay too few to distort it. */
  private static final int SAMPLED_PER_BROUGHT_ROW = 2000;

  private final Source source;
  private final NullMode nulls;
  private final Map<List<Equality>, Boolean> splits = new HashMap<>();

  ClusterVerifier(Source source, NullMode nulls) {
    this.source = source;
    this.nulls = nulls;
  }

  /** Fails, with no Spark job, if the rule does not fit the columns' types. */
  void requireFit(Constraint rule) {
    Plan.of(new Rows(source.fields()).table(), rule, nulls, source.cluster().execution());
  }

  boolean fits(Constraint rule) {
    try {
      requireFit(rule);
      return true;
    } catch (Failure misfit) {
      return false;
    }
  }

  /** A violation as two rows, or null. The first rows and the sample are tried in the driver. */
  Rows witness(Constraint rule, List<String> carried) {
    Rows found = witnessAmong(source.head(), rule);
    if (found == null && !rule.isRowRule()) {
      found = witnessAmong(source.sample(), rule);
      if (source.fitsSample()) {
        return found;
      }
    }
    if (found != null) {
      return found;
    }
    Answer answer = pass(rule, carried).ask(Question.WITNESS).get(0);
    return answer.total() == 0 ? null : answer.pairs().take(IntStream.of(0, 1), source.fields());
  }

  private Rows witnessAmong(Rows rows, Constraint rule) {
    Pair pair =
        new Verifier(rows.table(), nulls, source.cluster().execution()).witness(rule).orElse(null);
    return pair == null ? null : rows.take(IntStream.of(pair.s(), pair.t()), rows.fields());
  }

  /** A few violations of each rule that has any, with its own and the {@code carried} columns. */
  Map<Constraint, Rows> witnesses(List<Constraint> rules, List<String> carried) {
    Map<Route, List<Constraint>> batches = new LinkedHashMap<>();
    for (Constraint rule : rules) {
      Route route = rule.isRowRule() ? null : sharedRoute(rule, batches.keySet());
      batches.computeIfAbsent(route, key -> new ArrayList<>()).add(rule);
    }
    Map<Constraint, Rows> witnesses = new HashMap<>();
    batches.forEach(
        (route, batch) -> {
          List<Answer> answers = pass(batch, route, carried).ask(Question.WITNESS);
          for (int i = 0; i < batch.size(); i++) {
            if (answers.get(i).total() > 0) {
              witnesses.put(batch.get(i), answers.get(i).pairs());
            }
          }
        });
    return witnesses;
  }

  /** Counts the rows that break each row rule in one pass, and may bring a few of them whole. */
  Map<Constraint, Answer> countRows(List<Constraint> rowRules, boolean bringsRows) {
    if (rowRules.isEmpty()) {
      return Map.of();
    }
    long brought = bringsRows ? 1 + source.sample().size() / SAMPLED_PER_BROUGHT_ROW : 0;
    List<Answer> answers =
        pass(rowRules, null, bringsRows ? source.names() : List.of())
            .ask(new Question(Question.Kind.COUNT, brought, List.of()));
    Map<Constraint, Answer> byRule = new LinkedHashMap<>();
    IntStream.range(0, answers.size()).forEach(i -> byRule.put(rowRules.get(i), answers.get(i)));
    return byRule;
  }

  /** For each rule the rows that have the values that it needs, from one pass for all. */
  ToLongFunction<Constraint> checkedRows(List<Constraint> rules) {
    NeededValues needed = new NeededValues(nulls, Set.copyOf(source.names()));
    Map<Constraint, Answer> counts = countRows(needed.of(rules), false);
    return rule -> needed.of(rule).map(counts::get).map(Answer::total).orElseGet(source::rows);
  }

  long count(Constraint rule) {
    return pass(rule, List.of()).ask(Question.COUNT).get(0).total();
  }

  /**
   * The first violations of a pass's only rule: by the rows' ids if they have any, else by value.
   */
  static Answer list(ClusterPass pass, Constraint rule, List<String> rowId, long limit) {
    long listed =
        limit <= ListKernel.MAX_LISTED
            ? limit
            : ListKernel.listable(pass.ask(Question.COUNT).get(0).total(), limit);
    List<String> order = rowId.isEmpty() ? rule.columns() : rowId;
    return pass.ask(new Question(Question.Kind.LIST, listed, order)).get(0);
  }

  /** A pass for one rule, whose rows also have the {@code carried} columns. */
  ClusterPass pass(Constraint rule, List<String> carried) {
    Route route = rule.isRowRule() ? null : new Route(Equality.of(rule), ranged(rule));
    return pass(List.of(rule), route, carried);
  }

  private ClusterPass pass(List<Constraint> rules, Route route, List<String> carried) {
    Set<String> names = new HashSet<>(carried);
    rules.forEach(rule -> names.addAll(rule.columns()));
    List<Field> fields = source.fields().stream().filter(f -> names.contains(f.name())).toList();
    RuleBatch batch =
        new RuleBatch(rules.stream().map(Constraint::toString).toList(), fields, nulls);
    return route == null
        ? new RowPass(source, batch)
        : new BlockPass(source, batch, shuffle(route, fields));
  }

  /** Any one equality will do if it splits no group, and then many rules can share it. */
  private Route sharedRoute(Constraint rule, Set<Route> taken) {
    List<Equality> equalities = Equality.of(rule);
    return Stream.concat(equalities.stream().map(List::of), Stream.of(equalities))
        .filter(some -> !splits.computeIfAbsent(some, this::splitsGroups))
        .map(some -> new Route(some, null))
        .min(Comparator.comparing(route -> !taken.contains(route)))
        .orElseGet(() -> new Route(equalities, ranged(rule)));
  }

  /** The column whose ranges best tell the rule's rows apart, or null if there is none. */
  private static String ranged(Constraint rule) {
    return Blocking.rangedJoins(rule).stream().findFirst().map(Blocking::rangedColumn).orElse(null);
  }

  private boolean splitsGroups(List<Equality> equalities) {
    return !shuffle(new Route(equalities, null), source.fields())
        .blocking()
        .splitGroups()
        .isEmpty();
  }

  private Shuffle shuffle(Route route, List<Field> fields) {
    int blockRows = source.blockRows(fields);
    return new Shuffle(
        route.equalities(), route.ranged(), nulls, source.sample(), source.rows(), blockRows);
  }
}
