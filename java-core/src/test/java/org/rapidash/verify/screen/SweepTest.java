package org.rapidash.verify.screen;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.testing.Generator;
import org.rapidash.testing.Oracle;
import org.rapidash.testing.Seeds;
import org.rapidash.testing.Sheet;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Plan;

/** Windows and overlaps, whose ends are often their starts plus a constant. */
class SweepTest {
  @Test
  void clearsJustTheWindowsThatHold() {
    Map<String, Integer> seen = new HashMap<>();
    Seeds.forAll(
        1500,
        generator -> {
          NullMode nulls = generator.nulls();
          Constraint rule = RuleParser.parse("not(s.g == t.g and " + window(generator) + ")");
          Sheet sheet = generator.nearlyMended(sheet(generator), rule, nulls);
          Verifier verifier = new Verifier(sheet.table(), nulls, generator.execution());
          Plan plan = verifier.plan(rule);
          boolean holds = new Oracle(sheet, nulls).holds(rule);
          Screening screening = Screen.run(plan, false);
          assertTrue(
              holds || screening != Screening.Plain.CLEARED, () -> rule + " " + nulls + sheet);
          assertEquals(holds, verifier.holds(rule), () -> rule + " " + nulls + sheet);
          boolean found =
              screening instanceof Screening.Doubt doubt
                  && !new Oracle(sheet.take(doubt.rows()), nulls).holds(rule);
          if (found || screening == Screening.Plain.CLEARED) {
            seen.merge(
                Sweep.shapeOf(plan).orElseThrow() + (found ? " found" : " cleared"),
                1,
                Integer::sum);
          }
        });
    for (String outcome :
        List.of("WINDOW cleared", "WINDOW found", "OVERLAP cleared", "OVERLAP found")) {
      assertTrue(seen.getOrDefault(outcome, 0) > 30, seen::toString);
    }
  }

  private static String window(Generator generator) {
    String end = generator.pick(List.of("s.x + 3", "s.x + 0.5", "s.x + 0", "s.y", "s.y"));
    String start = generator.pick(List.of("t.x - 3", "t.y - 4"));
    String first = generator.pick(List.of(" < ", " <= "));
    String second = generator.pick(List.of(" < ", " <= "));
    String text =
        switch (generator.random.nextInt(4)) {
          case 0 -> "s.x" + first + "t.x and t.x" + second + end;
          case 1 -> "t.x" + second + end + " and s.x" + first + "t.x";
          case 2 -> "s.x" + first + "t.x and " + start + second + "s.x";
          default -> "t.x" + first + end + " and s.x" + second + end.replace("s.", "t.");
        };
    return generator.random.nextBoolean()
        ? text
        : text.replace("s.", "u.").replace("t.", "s.").replace("u.", "t.");
  }

  /** Its y is x + 2, apart from some rows. */
  private static Sheet sheet(Generator generator) {
    int rows = 60;
    double odd = generator.pick(List.of(0.0, 0.03, 0.5));
    double missing = generator.pick(List.of(0.0, 0.0, 0.1));
    int span = generator.pick(List.of(40, 400));
    Object[][] columns = new Object[3][rows];
    for (int row = 0; row < rows; row++) {
      long x = generator.random.nextInt(span) - 20L;
      long y = x + (generator.random.nextDouble() < odd ? generator.random.nextInt(12) - 2 : 2);
      boolean absent = generator.random.nextDouble() < missing;
      columns[0][row] = BigDecimal.valueOf(generator.random.nextInt(2));
      columns[1][row] = absent ? null : BigDecimal.valueOf(x);
      columns[2][row] = absent ? null : BigDecimal.valueOf(y);
    }
    List<Sheet.Storage> storages =
        List.of(
            Sheet.Storage.INTEGER,
            Sheet.Storage.INTEGER,
            Sheet.Storage.HUNDREDTHS,
            Sheet.Storage.DOUBLE);
    return new Sheet(rows)
        .add("g", Sheet.Storage.INTEGER, columns[0])
        .add("x", generator.pick(storages), columns[1])
        .add("y", generator.pick(storages), columns[2]);
  }
}
