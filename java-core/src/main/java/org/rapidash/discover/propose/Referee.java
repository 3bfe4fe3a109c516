package org.rapidash.discover.propose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Predicate;
import org.rapidash.discover.sample.Sample;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.Lazy;
import org.rapidash.verify.Verifier;

/**
 * Sets proposals against the whole table, with the engine's exact kernels.
 *
 * <p>A rule that the unseen rows break more often than the sample did was fitted to the sample. It
 * gets one more fit, to a sample that has some of those rows, and otherwise it goes.
 */
public final class Referee {
  /** A rule of the whole table, and how many rows must go for it to hold. */
  public record Upheld(Proposal proposal, long exceptions) {}

  /** Of each rule's exceptions, so many are added for the second fit. */
  private static final int ADDED_ROWS = 48;

  /** A row rule that more of the rows break is not worth a second fit. */
  private static final double MENDABLE_SHARE = 0.1;

  private static final double SURPRISE = 0.005;

  /** How a proposal fares. One that is neither upheld nor has unseen exceptions is refuted. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Hearing(Proposal proposal, Optional<Upheld> upheld, int[] unseenExceptions) {}

  private final Sample sample;
  private final NullMode nulls;
  private final long mostExceptions;
  private final int maxPredicates;
  private final Execution execution;
  private final Verifier verifier;
  private final Bitmap seen;
  private final IdentityHashMap<Proposal, List<Upheld>> verdicts = new IdentityHashMap<>();

  public Referee(Sample sample, NullMode nulls, long mostExceptions, int maxPredicates) {
    this.maxPredicates = maxPredicates;
    this.sample = sample;
    this.nulls = nulls;
    this.mostExceptions = mostExceptions;
    execution = sample.execution();
    verifier = new Verifier(sample.table(), nulls, execution);
    seen = sample.positions();
  }

  /**
   * The rules that the selection keeps and the table upholds. Only those that it keeps are
   * verified, and whatever a refuted one had displaced gets its turn.
   */
  public List<Upheld> uphold(List<Proposal> proposals, Selection selection) {
    while (true) {
      List<Proposal> standing = new ArrayList<>();
      IdentityHashMap<Proposal, Upheld> upheld = new IdentityHashMap<>();
      for (Proposal proposal : proposals) {
        List<Upheld> verdict = verdicts.get(proposal);
        if (verdict == null) {
          Optional.of(proposal).filter(this::isShortEnough).ifPresent(standing::add);
        } else {
          verdict.forEach(each -> standing.add(each.proposal()));
          verdict.forEach(each -> upheld.put(each.proposal(), each));
        }
      }
      List<Proposal> kept = selection.of(standing);
      List<Proposal> open = kept.stream().filter(each -> !upheld.containsKey(each)).toList();
      if (open.isEmpty()) {
        return kept.stream().map(each -> guarded(upheld.get(each))).toList();
      }
      decide(open);
    }
  }

  /** Takes back the verdict on these rules. */
  public void withdraw(Set<Constraint> refuted) {
    verdicts.replaceAll(
        (proposal, verdict) ->
            verdict.stream()
                .filter(each -> !refuted.contains(guarded(each.proposal().rule())))
                .toList());
  }

  /** The test that a dependency makes of both its rows counts once. */
  private boolean isShortEnough(Proposal proposal) {
    int repeated = proposal.form() == Proposal.Form.CONDITIONAL_DEPENDENCY ? 1 : 0;
    return proposal.rule().predicates().size() - repeated <= maxPredicates;
  }

  private void decide(List<Proposal> open) {
    List<Hearing> hearings = hearAll(open, /* isFirstFit= */ true);
    int[] added =
        hearings.stream().flatMapToInt(each -> Arrays.stream(each.unseenExceptions())).toArray();
    Lazy<Sample> wider = new Lazy<>();
    for (Hearing hearing : hearings) {
      List<Upheld> verdict = hearing.upheld().stream().toList();
      if (hearing.unseenExceptions().length > 0) {
        verdict = refitted(hearing, wider.get(execution, () -> sample.with(added)));
      }
      verdicts.put(hearing.proposal(), verdict);
    }
  }

  private List<Hearing> hearAll(List<Proposal> proposals, boolean isFirstFit) {
    // On a long table each verification has all threads, and needs much memory.
    Execution across = sample.isSparse() ? execution.sequential() : execution;
    return across.flatMap(proposals, proposal -> List.of(hear(proposal, isFirstFit)));
  }

  private List<Upheld> refitted(Hearing first, Sample wider) {
    Proposal proposal = first.proposal();
    List<Proposal> refits = proposal.refit().apply(wider);
    if (proposal.form() == Proposal.Form.COLUMN && !isNullTest(proposal)) {
      // The first fit was made without the values that break it, which may well be real.
      return hearAll(refits, false).stream().flatMap(each -> each.upheld().stream()).toList();
    }
    // A formula that the unseen exceptions leave as it is has only had bad luck with the sample.
    boolean mayStay = proposal.form() == Proposal.Form.FORMULA && first.upheld().isEmpty();
    Optional<Upheld> second =
        refits.stream()
            .filter(other -> other.form() == proposal.form() && distance(proposal, other) < 0.3)
            .min(Comparator.comparingDouble(other -> distance(proposal, other)))
            .filter(other -> mayStay || !other.rule().equals(proposal.rule()))
            .flatMap(other -> hear(other, false).upheld());
    return first.upheld().stream()
            .noneMatch(own -> second.isEmpty() || own.exceptions() <= second.get().exceptions())
        ? second.stream().toList()
        : first.upheld().stream().toList();
  }

  private static boolean isNullTest(Proposal proposal) {
    return proposal.rule().predicates().get(0) instanceof Predicate.IsNull;
  }

  /** Small for two fits of the same rule: they have the same columns, and speak of as many rows. */
  private static double distance(Proposal first, Proposal second) {
    if (first.form() == Proposal.Form.FORMULA) {
      return 0;
    }
    boolean sharesTest =
        first.rule().columns().equals(second.rule().columns())
            && first.rule().predicates().stream().anyMatch(second.rule().predicates()::contains);
    return sharesTest ? Math.abs(Math.log(first.support() / second.support())) : 1;
  }

  private Hearing hear(Proposal proposal, boolean isFirstFit) {
    Constraint rule = guarded(proposal.rule());
    int rows = sample.table().rows();
    if (!isShortEnough(proposal)) {
      return new Hearing(proposal, Optional.empty(), new int[0]);
    }
    long allowed = Math.min(mostExceptions, (long) (proposal.tolerated() * rows));
    if (!rule.isRowRule()) {
      Optional<Integer> exceptions =
          verifier.holds(rule)
              ? Optional.of(0)
              : allowed == 0
                  ? Optional.empty()
                  : verifier.suspects(rule, allowed).map(Bitmap::count);
      return new Hearing(
          proposal, exceptions.map(count -> new Upheld(proposal, count)), new int[0]);
    }
    long limit = Math.max(allowed, (long) (MENDABLE_SHARE * rows));
    Optional<Bitmap> broken = verifier.suspects(rule, limit);
    if (broken.isEmpty()) {
      return new Hearing(proposal, Optional.empty(), new int[0]);
    }
    int count = broken.get().count();
    int[] unseen = broken.get().and(seen.complement()).toBitmap(rows).toArray();
    boolean carriesOver =
        !isFirstFit
            || chanceOfAtMost(count - unseen.length, count, (double) sample.rows() / rows)
                > SURPRISE;
    // Slips that the sample had too were allowed for. More of them would only mislead a second fit.
    boolean wereForeseen =
        count <= allowed && carriesOver && unseen.length < count && sample.isSparse();
    int added = wereForeseen ? 0 : Math.min(unseen.length, ADDED_ROWS);
    return new Hearing(
        proposal,
        count <= allowed && carriesOver
            ? Optional.of(new Upheld(proposal, count))
            : Optional.empty(),
        IntStream.range(0, added)
            .map(i -> unseen[(int) ((long) i * unseen.length / added)])
            .toArray());
  }

  /** The binomial distribution's lower tail. */
  private static double chanceOfAtMost(int hits, int tries, double chance) {
    if (hits >= tries * chance) {
      return 1;
    }
    double logTerm = tries * Math.log1p(-chance);
    double sum = Math.exp(logTerm);
    for (int k = 1; k <= hits; k++) {
      logTerm += Math.log((tries - k + 1.0) / k * chance / (1 - chance));
      sum += Math.exp(logTerm);
    }
    return sum;
  }

  private Upheld guarded(Upheld upheld) {
    Proposal proposal = upheld.proposal();
    return new Upheld(proposal.withRule(guarded(proposal.rule())), upheld.exceptions());
  }

  /**
   * Row rules are fitted to values. Where missing is a value too, they must leave it out by name.
   */
  private Constraint guarded(Constraint rule) {
    if (nulls == NullMode.SKIP || !rule.isRowRule()) {
      return rule;
    }
    Set<Predicate> predicates = new LinkedHashSet<>();
    for (Predicate predicate : rule.predicates()) {
      for (Operand.Cell cell : predicate.cells()) {
        if (!(predicate instanceof Predicate.IsNull)
            && sample.table().column(cell.column()).hasMissing(execution)) {
          predicates.add(new Predicate.IsNull(cell, /* isNegated= */ true));
        }
      }
    }
    predicates.addAll(rule.predicates());
    return new Constraint(List.copyOf(predicates));
  }
}
