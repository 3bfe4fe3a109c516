package org.rapidash.constraint;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.rapidash.constraint.implication.Cover;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.support.Execution;
import org.rapidash.testing.Generator;
import org.rapidash.testing.RandomValues;
import org.rapidash.testing.Seeds;
import org.rapidash.testing.Sheet;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.solve.Listing;

/** Sets covers of statements against the engine, on columns of every type of number. */
class CoverOnTablesTest {
  /** Operands that are alike, or nearly so. */
  private static final List<List<String>> FAMILIES =
      List.of(
          List.of("@a"),
          List.of("@a", "@b"),
          List.of("@a + @b", "@b + @a", "@a"),
          List.of("@a + @b - @c", "@b - (@c - @a)", "@a - @b + @c"),
          List.of("@a / @b", "@b", "coalesce(@a, @b)"),
          List.of("@a * @b", "@b * @a", "floor(@a * @b)"));

  private static final List<String> NUMBERS =
      List.of("0", "0.1", "0.100000001", "1", "1.00000001", "2", "16777217", "16777216.5", "1e30");
  private static final List<String> OPERATORS =
      List.of(" == ", " != ", " < ", " <= ", " > ", " >= ");

  @Test
  void rowsThatBreakADroppedRuleBreakOneThatStays() {
    AtomicInteger checks = new AtomicInteger();
    Seeds.forAll(400, generator -> checks.addAndGet(check(generator)));
    assertTrue(checks.get() > 10_000, "only " + checks + " checks");
  }

  private static int check(Generator generator) {
    Sheet sheet = numbers(generator);
    NullMode nulls = generator.nulls();
    List<String> family = generator.pick(FAMILIES);
    List<Constraint> rules = new ArrayList<>();
    for (int count = 2 + generator.random.nextInt(4); count > 0; count--) {
      rules.add(RuleParser.parse(rule(generator, family)));
    }
    List<Constraint> cover = Cover.of(rules, nulls, () -> {});
    Verifier verifier = new Verifier(sheet.table(), nulls, Execution.interruptible(1));
    Set<Pair> caught = new HashSet<>();
    cover.forEach(rule -> caught.addAll(violations(verifier, rule)));
    int checks = 0;
    for (Constraint rule : rules) {
      for (Pair pair : cover.contains(rule) ? List.<Pair>of() : violations(verifier, rule)) {
        int s = pair.s();
        int t = pair.t();
        assertTrue(
            List.of(pair, new Pair(t, s), new Pair(s, s), new Pair(t, t)).stream()
                .anyMatch(caught::contains),
            () -> cover + " do not imply " + rule + " under " + nulls + " at " + pair + sheet);
        checks++;
      }
    }
    return checks;
  }

  private static Sheet numbers(Generator generator) {
    while (true) {
      Sheet sheet = RandomValues.sheet(generator, 30, 3);
      if (sheet.names().stream().noneMatch(n -> sheet.isText(n) || sheet.storage(n).isTime())) {
        return sheet;
      }
    }
  }

  private static List<Pair> violations(Verifier verifier, Constraint rule) {
    Listing listing = verifier.list(rule, Long.MAX_VALUE);
    return IntStream.range(0, listing.s.length)
        .mapToObj(i -> new Pair(listing.s[i], listing.t[i]))
        .toList();
  }

  private static String rule(Generator generator, List<String> family) {
    String first = test(generator, family);
    String second = test(generator, family);
    String offset =
        generator.pick(family).replace("@", "s.")
            + generator.pick(OPERATORS)
            + generator.pick(family).replace("@", "t.")
            + (generator.pick(List.of(" + ", " - ")) + generator.pick(NUMBERS));
    return switch (generator.random.nextInt(8)) {
      case 0 -> (first + " or " + second).replace("@", "");
      case 1 -> (first + " and " + second).replace("@", "");
      case 2 -> "not(" + offset + " and " + first.replace("@", "t.") + ")";
      case 3, 4 -> "not(" + offset + ")";
      default -> first.replace("@", "");
    };
  }

  private static String test(Generator generator, List<String> family) {
    String left = generator.pick(family);
    String number = generator.pick(NUMBERS);
    String compared = left + generator.pick(OPERATORS);
    return switch (generator.random.nextInt(9)) {
      case 0 -> left + generator.pick(List.of(" is null", " is not null"));
      case 1 -> left + generator.pick(List.of(" in (1, ", " not in (0.1, ")) + number + ")";
      case 2 -> compared + "@c";
      case 3 -> compared + generator.pick(List.of("@c", "1")) + " within " + number;
      default -> compared + number;
    };
  }
}
