package org.rapidash.discover.propose;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.RuleShape;
import org.rapidash.discover.propose.Proposal.Form;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.Sample;

/** Keeps the proposals that no simpler one explains. It looks at the sample alone. */
public final class Selection {
  /** A table has one or two natural keys. Further combinations restate them. */
  private static final int MOST_JOINT_KEYS = 2;

  /** Nobody reads more rules than this for each column. The weakest conditions go first. */
  private static final double RULES_PER_COLUMN = 1.5;

  private static final int FEWEST_ALLOWED = 6;
  private static final int MOST_LIMITS_PER_CLASS = 3;

  private final Sample sample;
  private final Shadows shadows;
  private final Map<String, Integer> places = new HashMap<>();

  public Selection(Sample sample) {
    this.sample = sample;
    shadows = new Shadows(sample);
    sample.names().forEach(name -> places.put(name, places.size()));
  }

  /** Those that stay, with the forms in their order. */
  List<Proposal> of(List<Proposal> proposals) {
    return new Round(proposals).select();
  }

  private boolean isMostlyFilled(String name) {
    Feature feature = sample.feature(name);
    return feature.missing() <= feature.rows() / 10;
  }

  private boolean isNearlyConstant(String name) {
    Feature feature = sample.feature(name);
    return feature.count(feature.mode()) > 0.95 * feature.present();
  }

  private int firstPlace(Proposal proposal) {
    return proposal.rule().columns().stream().mapToInt(places::get).min().orElseThrow();
  }

  /** Of a condition that sets a class against a threshold, the class's test and its opposite. */
  private static Set<Predicate> limitedClasses(Proposal proposal) {
    List<Predicate> classes =
        proposal.rule().predicates().stream()
            .filter(
                test ->
                    !(test instanceof Predicate.Compare compare)
                        || compare.operator() == Operator.EQ
                        || compare.operator() == Operator.NE)
            .toList();
    return proposal.form() == Form.CONDITION && classes.size() == 1
        ? Set.of(classes.get(0), classes.get(0).negated())
        : Set.of();
  }

  private static boolean testsGaps(Constraint rule) {
    return rule.predicates().stream().anyMatch(Predicate.IsNull.class::isInstance);
  }

  private final class Round {
    private final List<Proposal> proposals;
    private final List<Proposal> kept = new ArrayList<>();
    private final Closure computed = new Closure(Selection.this::isMostlyFilled);
    private final List<Set<String>> ordered = new ArrayList<>();
    private Closure determined;

    Round(List<Proposal> proposals) {
      Set<Constraint> seen = new HashSet<>();
      this.proposals =
          proposals.stream()
              .sorted(Comparator.comparing(Proposal::form))
              .filter(each -> seen.add(each.rule()))
              .toList();
      shadows.clear();
    }

    List<Proposal> select() {
      all(Form.FORMULA).filter(each -> !lacksRareTerm(each)).forEach(this::offerFormula);
      determined = computed.copy();
      all(Form.BAND)
          .collect(
              Collectors.groupingBy(
                  band -> band.rule().columns(), LinkedHashMap::new, Collectors.toList()))
          .values()
          .forEach(this::offerBands);
      kept.addAll(
          new NeededDependencies(sample, determined)
              .among(all(Form.DEPENDENCY).toList(), this::isWithinFormula));
      all(Form.KEY)
          .sorted(
              Comparator.comparing((Proposal key) -> key.expected() < 20 * key.tolerated())
                  .thenComparingInt(key -> key.rule().columns().size())
                  .thenComparingDouble(key -> -key.expected()))
          .forEach(this::offerKey);
      strongestFirst(Form.ORDER)
          .sorted(Comparator.comparingInt(order -> order.rule().columns().size()))
          .forEach(this::offerOrder);
      int certain = kept.size();
      // `shipped <= due` would hide a tighter limit on the time that `due` is computed from.
      Stream.of(Form.EXCLUSION, Form.COMPARISON, Form.OFFSET)
          .flatMap(this::strongestFirst)
          .sorted(Comparator.comparing(this::readsComputedTime))
          .forEach(this::offerRowRule);
      strongestFirst(Form.CONDITION).forEach(this::offerRowRule);
      Map<Predicate, Closure> byCondition = new HashMap<>();
      Stream.of(Form.CONDITIONAL_KEY, Form.CONDITIONAL_DEPENDENCY)
          .flatMap(this::strongestFirst)
          .forEach(each -> offerConditional(each, byCondition));
      trim(certain);
      all(Form.COLUMN).forEach(kept::add);
      return kept;
    }

    private Stream<Proposal> all(Form form) {
      sample.execution().check();
      return proposals.stream().filter(proposal -> proposal.form() == form);
    }

    /** Of equals, those on early columns come first, so that a family forms a star around one. */
    private Stream<Proposal> strongestFirst(Form form) {
      return all(form)
          .sorted(
              Comparator.comparingLong(
                      (Proposal each) -> -Math.round(20 * Math.log(each.expected())))
                  .thenComparingInt(Selection.this::firstPlace));
    }

    /**
     * A formula on more columns is proposed where it mends this one's exceptions, or where it is
     * the exact sum that a rounded proportion is part of.
     */
    private boolean lacksRareTerm(Proposal formula) {
      List<String> columns = formula.rule().columns();
      return columns.stream().allMatch(name -> sample.feature(name).isNumber())
          && all(Form.FORMULA)
              .filter(other -> other.hasMargin() || !formula.hasMargin())
              .map(other -> other.rule().columns())
              .anyMatch(others -> others.size() > columns.size() && others.containsAll(columns));
    }

    private void offerFormula(Proposal formula) {
      Predicate.Compare equation = (Predicate.Compare) formula.rule().predicates().get(0);
      List<String> columns = formula.rule().columns();
      boolean isOfNumbers = columns.stream().allMatch(name -> sample.feature(name).isNumber());
      List<Closure.Step> steps = new ArrayList<>();
      for (String subject : columns) {
        // A term that is nearly always zero is as good as known.
        steps.add(
            new Closure.Step(
                columns.stream()
                    .filter(
                        name ->
                            !name.equals(subject)
                                && (columns.size() < 4 || !isNearlyConstant(name)))
                    .toList(),
                subject));
      }
      // Formulas of numbers come independent of each other.
      if (isOfNumbers || !computed.implies(steps.get(0))) {
        boolean isPartOfTime = !isOfNumbers && equation.right() instanceof Operand.Call;
        (isPartOfTime ? steps.subList(0, 1) : steps).forEach(computed::add);
        shadows.add(formula.rule());
        kept.add(formula);
      }
    }

    /** The bands of one quantity and column stay or go together. */
    private void offerBands(List<Proposal> bands) {
      List<String> columns = bands.get(0).rule().columns();
      Closure.Step step = new Closure.Step(columns.subList(0, 1), columns.get(1));
      if (!determined.implies(step) && !isWithinFormula(columns)) {
        kept.addAll(bands);
      }
      determined.add(step);
      bands.forEach(band -> shadows.add(band.rule()));
    }

    private boolean isWithinFormula(List<String> columns) {
      return kept.stream()
          .anyMatch(
              each -> each.form() == Form.FORMULA && each.rule().columns().containsAll(columns));
    }

    private void offerUnlessShadow(Proposal proposal) {
      sample.execution().check();
      // No dependency or formula notices a gap.
      Closure closure = testsGaps(proposal.rule()) ? new Closure(name -> true) : determined;
      if (!shadows.explain(proposal.rule(), closure)) {
        kept.add(proposal);
      }
      shadows.add(proposal.rule());
    }

    private void offerKey(Proposal key) {
      List<String> columns = key.rule().columns();
      Set<String> known = determined.of(columns);
      List<List<String>> keys =
          kept.stream()
              .filter(each -> each.form() == Form.KEY)
              .map(each -> each.rule().columns())
              .toList();
      boolean isOutshone =
          kept.stream()
              .anyMatch(
                  each ->
                      each.form() == Form.KEY
                          && each.rule().columns().size() > 1
                          && each.expected() > 10 * key.expected());
      if (columns.size() == 1
          || (keys.stream().noneMatch(known::containsAll)
              && !isOutshone
              && keys.stream().filter(other -> other.size() > 1).count()
                  < (key.expected() < 20 * key.tolerated() ? 1 : MOST_JOINT_KEYS))) {
        kept.add(key);
      }
    }

    private void offerOrder(Proposal order) {
      RuleShape shape = RuleShape.of(order.rule());
      List<String> rising = shape.subjects();
      for (String subject : rising) {
        List<String> others = new ArrayList<>(determined.of(shape.given()));
        others.addAll(rising);
        others.remove(subject);
        if (computed.implies(new Closure.Step(others, subject))
            || isBanded(rising)
            || isWithinFormula(order.rule().columns())) {
          return;
        }
      }
      // Columns that rise together, or that a formula ties, form a family. One chain will do.
      Set<String> family = new HashSet<>(computed.of(rising.subList(0, 1)));
      Set<String> groups = determined.of(shape.given());
      for (int round = 0; round < ordered.size(); round++) {
        for (Proposal other : kept) {
          RuleShape known = other.form() == Form.ORDER ? RuleShape.of(other.rule()) : null;
          if (known != null
              && groups.containsAll(known.given())
              && known.subjects().stream().anyMatch(family::contains)) {
            known.subjects().forEach(name -> family.addAll(computed.of(List.of(name))));
          }
        }
      }
      boolean isRepeat = shape.given().size() > 0 && ordered.contains(Set.copyOf(rising));
      if (!family.contains(rising.get(1)) && !isRepeat) {
        ordered.add(Set.copyOf(rising));
        kept.add(order);
      }
    }

    private boolean isBanded(List<String> columns) {
      return kept.stream()
          .anyMatch(each -> each.form() == Form.BAND && each.rule().columns().containsAll(columns));
    }

    private boolean readsComputedTime(Proposal proposal) {
      return kept.stream()
          .filter(each -> each.form() == Form.FORMULA)
          .map(formula -> formula.rule().columns().get(0))
          .anyMatch(
              name -> !sample.feature(name).isNumber() && proposal.rule().columns().contains(name));
    }

    private void offerRowRule(Proposal proposal) {
      List<String> columns = proposal.rule().columns();
      boolean isTied =
          columns.size() == 2
              && (determined.of(columns.subList(0, 1)).containsAll(columns)
                  || determined.of(columns.subList(1, 2)).containsAll(columns)
                  || (proposal.form() == Form.CONDITION && ordered.contains(Set.copyOf(columns))));
      if ((!isTied || testsGaps(proposal.rule())) && !isOneOfManyLimits(proposal)) {
        offerUnlessShadow(proposal);
      }
    }

    /** Rows that stand apart do so in many quantities. The strongest few limits say as much. */
    private boolean isOneOfManyLimits(Proposal proposal) {
      Set<Predicate> tests = limitedClasses(proposal);
      return !tests.isEmpty()
          && kept.stream().filter(each -> limitedClasses(each).equals(tests)).count()
              >= MOST_LIMITS_PER_CLASS;
    }

    private void offerConditional(Proposal proposal, Map<Predicate, Closure> byCondition) {
      Predicate condition = proposal.rule().predicates().get(0);
      Closure closure = byCondition.computeIfAbsent(condition, key -> determined.copy());
      Closure.Step step = NeededDependencies.stepOf(proposal.rule());
      List<String> given = new ArrayList<>(step.given());
      given.add(condition.cells().get(0).column());
      // The condition may fix other columns too.
      for (Proposal other : kept) {
        List<Predicate> tests = other.rule().predicates();
        if (other.form() == Form.CONDITION
            && tests.get(0).equals(condition)
            && tests.get(1) instanceof Predicate.Compare test
            && test.operator() == Operator.NE) {
          given.add(test.cells().get(0).column());
        }
      }
      Set<String> known = closure.of(given);
      boolean followsFromKey =
          kept.stream()
              .anyMatch(
                  each -> each.form() == Form.KEY && known.containsAll(each.rule().columns()));
      boolean isRepeat =
          kept.stream()
              .anyMatch(
                  each ->
                      each.form() == proposal.form()
                          && NeededDependencies.stepOf(each.rule()).equals(step)
                          && !each.rule().columns().containsAll(given));
      List<String> tied = new ArrayList<>(step.given());
      tied.add(step.subject());
      if (!known.contains(step.subject())
          && !followsFromKey
          && !isRepeat
          && !isWithinFormula(tied)) {
        closure.add(step);
        kept.add(proposal);
      }
    }

    private void trim(int certain) {
      int most = Math.max(FEWEST_ALLOWED, (int) (RULES_PER_COLUMN * places.size()));
      List<Proposal> optional = new ArrayList<>(kept.subList(certain, kept.size()));
      optional.sort(Comparator.comparingDouble(Proposal::strength));
      kept.removeAll(
          optional.subList(0, Math.max(0, Math.min(optional.size(), kept.size() - most))));
    }
  }
}
