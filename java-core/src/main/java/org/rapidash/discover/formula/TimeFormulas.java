package org.rapidash.discover.formula;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToIntFunction;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Function;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.discover.propose.Leniency;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.propose.Statements;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.Sample;
import org.rapidash.table.Family;

/** Finds times that lie a fixed or a recorded length apart, and numbers that are part of a time. */
final class TimeFormulas {
  private static final double TOLERATED = 0.05;
  private static final int FEWEST_EXPECTED = 10;

  /** Seconds since 1970 in a double are good to about this. */
  private static final double SAME_SECONDS = 1e-5;

  private static final List<Duration> UNITS =
      List.of(
          Duration.ofSeconds(1),
          Duration.ofMinutes(1),
          Duration.ofHours(1),
          Duration.ofDays(1),
          Duration.ofDays(7));

  private static final List<Map.Entry<Function, ToIntFunction<LocalDateTime>>> PARTS =
      List.of(
          Map.entry(Function.YEAR, LocalDateTime::getYear),
          Map.entry(Function.MONTH, LocalDateTime::getMonthValue),
          Map.entry(Function.DAY, LocalDateTime::getDayOfMonth),
          Map.entry(Function.HOUR, LocalDateTime::getHour),
          Map.entry(Function.MINUTE, LocalDateTime::getMinute));

  private final Sample sample;
  private final double tolerated;
  private final List<Proposal> found = new ArrayList<>();

  private TimeFormulas(Sample sample, Leniency leniency) {
    this.sample = sample;
    tolerated = leniency.share(TOLERATED);
  }

  static List<Proposal> find(Sample sample, Leniency leniency) {
    TimeFormulas search = new TimeFormulas(sample, leniency);
    List<Feature> quantities = sample.features().stream().filter(Feature::isQuantity).toList();
    List<Feature> times = quantities.stream().filter(feature -> !feature.isNumber()).toList();
    for (int i = 0; i < times.size(); i++) {
      sample.execution().check();
      search.parts(times.get(i), quantities);
      for (Feature other : times.subList(0, i)) {
        if (other.family() == times.get(i).family()) {
          search.offsets(other, times.get(i), quantities);
        }
      }
    }
    return search.found;
  }

  private void parts(Feature time, List<Feature> quantities) {
    if (time.family() != Family.NAIVE_TIME && time.family() != Family.ZONED_TIME) {
      return;
    }
    ZoneId zone;
    try {
      zone = sample.table().column(time.name()).type().zoneId();
    } catch (DateTimeException unknown) {
      return; // No rule on its parts could be checked.
    }
    double[] seconds = time.values();
    for (Map.Entry<Function, ToIntFunction<LocalDateTime>> part : PARTS) {
      IntToDoubleFunction value =
          row ->
              Math.abs(seconds[row]) < 1e12
                  ? part.getValue().applyAsInt(timeOf(seconds[row], zone))
                  : Double.NaN;
      for (Feature number : quantities) {
        if (number.isNumber()) {
          test(number, Operand.Call.of(part.getKey(), time.cell()), value).ifPresent(found::add);
        }
      }
    }
  }

  private static LocalDateTime timeOf(double seconds, ZoneId zone) {
    return LocalDateTime.ofInstant(Instant.ofEpochSecond((long) Math.floor(seconds)), zone);
  }

  private void offsets(Feature first, Feature second, List<Feature> quantities) {
    double[] gaps = new double[sample.rows()];
    Arrays.setAll(gaps, row -> second.values()[row] - first.values()[row]);
    double[] sorted = Arrays.stream(gaps).filter(Double::isFinite).sorted().toArray();
    if (sorted.length == 0) {
      return;
    }
    double median = sorted[sorted.length / 2];
    Feature start = median < 0 ? second : first;
    Feature end = median < 0 ? first : second;
    double[] from = start.values();
    Duration fixed = Statements.lengthOf(Math.abs(median));
    Operand shifted = fixed.isZero() ? start.cell() : after(start, new Operand.Interval(fixed));
    Optional<Proposal> constant = test(end, shifted, row -> from[row] + Math.abs(median));
    if (constant.isPresent()) {
      found.add(constant.get());
      return;
    }
    for (Feature length : quantities) {
      double[] amounts = length.values();
      if (length.family() == Family.DURATION && length != start && length != end) {
        test(end, after(start, length.cell()), row -> from[row] + amounts[row])
            .ifPresent(found::add);
      }
      for (Duration unit : length.isNumber() ? UNITS : List.<Duration>of()) {
        Operand scaled =
            new Operand.Arithmetic(length.cell(), Operation.MULTIPLY, new Operand.Interval(unit));
        test(end, after(start, scaled), row -> from[row] + amounts[row] * unit.toSeconds())
            .ifPresent(found::add);
      }
    }
  }

  private static Operand after(Feature start, Operand length) {
    return new Operand.Arithmetic(start.cell(), Operation.ADD, length);
  }

  private Optional<Proposal> test(Feature left, Operand right, IntToDoubleFunction value) {
    double[] own = left.values();
    int checked = 0;
    int exceptions = 0;
    int expected = 0;
    double previous = Double.NaN;
    for (int row = 0; row < own.length && exceptions <= 8 + checked / 2; row++) {
      double other = value.applyAsDouble(row);
      if (Double.isFinite(own[row] - other)) {
        checked++;
        exceptions += Math.abs(own[row] - other) > SAME_SECONDS ? 1 : 0;
        expected += Math.abs(previous - other) > SAME_SECONDS ? 1 : 0;
        previous = own[row];
      }
    }
    if (expected < FEWEST_EXPECTED || exceptions > tolerated * expected) {
      return Optional.empty();
    }
    double rows = sample.rows();
    return Optional.of(
        new Proposal(
            Constraint.stating(new Predicate.Compare(left.cell(), Operator.EQ, right)),
            Proposal.Form.FORMULA,
            checked / rows,
            expected / rows,
            tolerated * expected / rows));
  }
}
