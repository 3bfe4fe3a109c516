package org.rapidash.audit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.rapidash.audit.Testimony.Opinion;

/**
 * Weighs all the rules on one row, to tell which of its cells are wrong.
 *
 * <p>Each set of cells is a hypothesis, and so is the empty set: that the row is a real exception.
 * Every cell in a set costs the small chance of a slip. In return the set accounts for each
 * complaint that reads one of its cells, and forfeits the approval of each rule that is content
 * with one. So a single change that mends two rules beats two changes, and a cell that another rule
 * vouches for is seldom blamed. A cell's confidence is the weight of the sets that hold it.
 */
final class Diagnosis {
  /** The chance that a cell is wrong, unless a rule shows it to be higher. */
  private static final double SLIP_RATE = 0.01;

  /** All sets of so many cells are weighed. They are those that would account for most. */
  private static final int MOST_CELLS = 10;

  /** A cell that a broken formula cannot be solved for is seldom what broke it. */
  private static final double UNSOLVABLE = 0.05;

  /** The most that fitting other rules so well can count for a suggested value. */
  private static final double BEST_FIT = 1e4;

  private static final double LEAST_CERTAINTY = 0.6;

  /** A value or a cell leads where it is so many times as likely as the next. */
  private static final double LEAD = 1.6;

  /** One of the row's cells, with the values that have been suggested for it. */
  private final class Suspect {
    final String column;
    final List<Remedy> remedies;
    double prior;
    double confidence;

    Suspect(String column, List<Remedy> remedies) {
      this.column = column;
      this.remedies = remedies;
    }

    double fit(Remedy remedy) {
      return remedy.fit(draft.domain(column), draft.codes(column)[row]);
    }

    double plausibility() {
      Domain domain = draft.domain(column);
      int code = draft.codes(column)[row];
      return domain.plausibility(
          code == domain.missing() ? new Value(code, row, null) : domain.existing(code));
    }
  }

  /** A rule that has something to say of the row. */
  private record Voice(int place, Testimony rule, Opinion opinion) {}

  private final Draft draft;
  private final int row;
  private final List<Voice> voices = new ArrayList<>();
  private List<Suspect> suspects = new ArrayList<>();
  private double wrong;

  /** {@code remedies} has an entry for each cell that may be blamed. */
  Diagnosis(Draft draft, int row, List<Testimony> rules, Map<String, List<Remedy>> remedies) {
    this.draft = draft;
    this.row = row;
    remedies.forEach((column, own) -> suspects.add(new Suspect(column, own)));
    for (int place = 0; place < rules.size(); place++) {
      Testimony rule = rules.get(place);
      Opinion opinion =
          rule.columns().stream().anyMatch(remedies::containsKey)
              ? rule.opinion(row)
              : Opinion.NONE;
      if (!opinion.equals(Opinion.NONE)) {
        voices.add(new Voice(place, rule, opinion));
      }
    }
    setPriors();
    suspects.sort(Comparator.comparingDouble(suspect -> -logWeight(List.of(suspect))));
    suspects = suspects.subList(0, Math.min(MOST_CELLS, suspects.size()));
    weighAllSets();
  }

  static double slipRate(Testimony rule) {
    return Math.max(SLIP_RATE, rule.dirt());
  }

  private void setPriors() {
    double oddest = suspects.stream().mapToDouble(Suspect::plausibility).min().orElse(1);
    Set<String> solvable = new LinkedHashSet<>();
    suspects.stream()
        .filter(suspect -> suspect.remedies.stream().anyMatch(remedy -> remedy.isSolved))
        .forEach(suspect -> solvable.add(suspect.column));
    for (Suspect suspect : suspects) {
      double rate = SLIP_RATE;
      boolean isPinned = false;
      for (Voice voice : voices) {
        if (voice.rule().columns().contains(suspect.column)) {
          rate =
              voice.rule().role(suspect.column) == 1
                  ? Math.max(rate, slipRate(voice.rule()))
                  : rate;
          isPinned |=
              voice.opinion().complains()
                  && voice.rule().isFormula()
                  && voice.rule().columns().stream().anyMatch(solvable::contains);
        }
      }
      double fit = suspect.remedies.stream().mapToDouble(suspect::fit).max().orElse(0);
      // An unusual value draws blame from the other cells. It does not make the row wrong.
      double oddness = oddest / suspect.plausibility();
      suspect.prior = rate * oddness * Math.min(BEST_FIT, Math.max(fit, isPinned ? UNSOLVABLE : 1));
    }
  }

  private double logWeight(List<Suspect> set) {
    double log = 0;
    for (Suspect suspect : set) {
      log += Math.log(suspect.prior);
    }
    for (Voice voice : voices) {
      double role = 0;
      for (Suspect suspect : set) {
        role =
            voice.rule().columns().contains(suspect.column)
                ? Math.max(role, voice.rule().role(suspect.column))
                : role;
      }
      if (role > 0) {
        log +=
            Math.log(
                voice.opinion().luck() + role * voice.opinion().odds() / slipRate(voice.rule()));
      }
    }
    return log;
  }

  private void weighAllSets() {
    double[] logs = new double[1 << suspects.size()];
    double best = 0;
    for (int mask = 1; mask < logs.length; mask++) {
      List<Suspect> set = new ArrayList<>();
      for (int rest = mask; rest != 0; rest &= rest - 1) {
        set.add(suspects.get(Integer.numberOfTrailingZeros(rest)));
      }
      logs[mask] = eachIsNeeded(set) ? logWeight(set) : Double.NEGATIVE_INFINITY;
      best = Math.max(best, logs[mask]);
    }
    double total = 0;
    for (int mask = 0; mask < logs.length; mask++) {
      double weight = Math.exp(logs[mask] - best);
      total += weight;
      for (int rest = mask; rest != 0; rest &= rest - 1) {
        suspects.get(Integer.numberOfTrailingZeros(rest)).confidence += weight;
      }
    }
    for (Suspect suspect : suspects) {
      suspect.confidence /= total;
    }
    wrong = 1 - Math.exp(-best) / total;
  }

  /** A cell is not blamed for what another in the set accounts for already. */
  private boolean eachIsNeeded(List<Suspect> set) {
    for (Suspect suspect : set.size() == 1 ? List.<Suspect>of() : set) {
      boolean isNeeded = false;
      for (Voice voice : voices) {
        List<String> read = voice.rule().columns();
        isNeeded |=
            voice.opinion().complains()
                && read.contains(suspect.column)
                && set.stream().noneMatch(other -> other != suspect && read.contains(other.column));
      }
      if (!isNeeded) {
        return false;
      }
    }
    return true;
  }

  /** The chance that some cell of the row is wrong. */
  double wrong() {
    return wrong;
  }

  /** The cells with at least this part of the likeliest one's confidence. */
  List<WrongCell> cells(double leastPart) {
    double top = suspects.stream().mapToDouble(suspect -> suspect.confidence).max().orElse(0);
    return suspects.stream()
        .filter(suspect -> suspect.confidence >= leastPart * top)
        .map(
            suspect ->
                new WrongCell(
                    row, suspect.column, suggestion(suspect), suspect.confidence, loudest(suspect)))
        .toList();
  }

  private int loudest(Suspect suspect) {
    return voices.stream()
        .filter(voice -> voice.rule().columns().contains(suspect.column))
        .max(
            Comparator.comparingDouble(
                voice -> voice.opinion().odds() * voice.rule().role(suspect.column)))
        .orElseThrow()
        .place();
  }

  private Optional<Value> suggestion(Suspect suspect) {
    boolean leads =
        suspect.confidence > 0.5
            || (suspect.confidence > 0.3
                && wrong > 0.9
                && suspects.stream()
                    .allMatch(
                        other ->
                            other == suspect || LEAD * other.confidence <= suspect.confidence));
    List<Remedy> sound =
        suspect.remedies.stream()
            .filter(
                remedy -> remedy.objections.stream().allMatch(rule -> hasOtherCause(rule, suspect)))
            .sorted(Comparator.comparingDouble(remedy -> -suspect.fit(remedy) * remedy.certainty))
            .toList();
    if (!leads || sound.isEmpty() || sound.get(0).certainty < LEAST_CERTAINTY) {
      return Optional.empty();
    }
    Remedy best = sound.get(0);
    boolean isContested =
        sound.size() > 1
            && sound.get(1).certainty >= LEAST_CERTAINTY
            && LEAD * suspect.fit(sound.get(1)) > suspect.fit(best);
    return isContested ? Optional.empty() : Optional.of(best.value);
  }

  /** A rule that reads another wrong cell cannot judge a value for this one. */
  private boolean hasOtherCause(Testimony rule, Suspect suspect) {
    return suspects.stream()
        .anyMatch(
            other ->
                other != suspect
                    && other.confidence > 0.5
                    && rule.columns().contains(other.column));
  }
}
