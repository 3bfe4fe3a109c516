package org.rapidash.audit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.rapidash.audit.Testimony.Opinion;
import org.rapidash.support.IntList;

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

  /** The gain from a rule that has no part for a cell. */
  private static final double UNREAD = Double.NEGATIVE_INFINITY;

  /** One of the row's cells, with the values that have been suggested for it. */
  private final class Suspect {
    final String column;
    final List<Remedy> remedies;
    double prior;
    double logWeight;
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
  private record Voice(int place, Testimony rule, Opinion opinion) {
    /** What blaming a cell adds to the logarithm of a weight. Of several, the greatest counts. */
    double gain(Suspect suspect) {
      double role = rule.columns().contains(suspect.column) ? rule.role(suspect.column) : 0;
      return role > 0 ? Math.log(opinion.luck() + role * opinion.odds() / slipRate(rule)) : UNREAD;
    }
  }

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
    suspects.forEach(suspect -> suspect.logWeight = logWeight(suspect));
    suspects.sort(Comparator.comparingDouble(suspect -> -suspect.logWeight));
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

  private double logWeight(Suspect alone) {
    double log = Math.log(alone.prior);
    for (Voice voice : voices) {
      double gain = voice.gain(alone);
      log += gain == UNREAD ? 0 : gain;
    }
    return log;
  }

  /** The logarithm of each set's weight, by the mask of its suspects. */
  private double[] logWeights() {
    double[] logs = new double[1 << suspects.size()];
    IntList sets = neededSets();
    Arrays.fill(logs, 1, logs.length, Double.NEGATIVE_INFINITY);
    for (int i = 0; i < sets.size(); i++) {
      int last = Integer.highestOneBit(sets.get(i));
      double prior = suspects.get(Integer.numberOfTrailingZeros(last)).prior;
      logs[sets.get(i)] = logs[sets.get(i) - last] + Math.log(prior);
    }
    double[] gains = new double[suspects.size()];
    for (Voice voice : voices) {
      Arrays.setAll(gains, i -> voice.gain(suspects.get(i)));
      int read = readBy(voice);
      for (int i = 0; i < sets.size() && read != 0; i++) {
        double gain = UNREAD;
        for (int rest = sets.get(i) & read; rest != 0; rest &= rest - 1) {
          gain = Math.max(gain, gains[Integer.numberOfTrailingZeros(rest)]);
        }
        logs[sets.get(i)] += gain == UNREAD ? 0 : gain;
      }
    }
    return logs;
  }

  private int readBy(Voice voice) {
    int read = 0;
    for (int i = 0; i < suspects.size(); i++) {
      read |= voice.rule().columns().contains(suspects.get(i).column) ? 1 << i : 0;
    }
    return read;
  }

  private void weighAllSets() {
    double[] logs = logWeights();
    double best = Arrays.stream(logs).max().orElseThrow();
    double total = 0;
    for (int mask = 0; mask < logs.length; mask++) {
      double weight = Math.exp(logs[mask] - best);
      total += weight;
      for (int rest = weight == 0 ? 0 : mask; rest != 0; rest &= rest - 1) {
        suspects.get(Integer.numberOfTrailingZeros(rest)).confidence += weight;
      }
    }
    for (Suspect suspect : suspects) {
      suspect.confidence /= total;
    }
    wrong = 1 - Math.exp(-best) / total;
  }

  /**
   * The sets in which no cell is blamed for what another accounts for already. They ascend, and
   * each one's subsets are among them.
   */
  private IntList neededSets() {
    int[] complaints =
        voices.stream()
            .filter(voice -> voice.opinion().complains())
            .mapToInt(this::readBy)
            .toArray();
    IntList sets = new IntList();
    for (int set = 1; set < 1 << suspects.size(); set++) {
      int needed = 0;
      for (int read : complaints) {
        needed |= Integer.bitCount(read & set) == 1 ? read & set : 0;
      }
      if (needed == set || Integer.bitCount(set) == 1) {
        sets.add(set);
      }
    }
    return sets;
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
