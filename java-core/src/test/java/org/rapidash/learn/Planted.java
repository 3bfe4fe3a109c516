package org.rapidash.learn;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.testing.Sheet;
import org.rapidash.testing.Sheet.Storage;

/** Draws tables that obey one law, with its columns in a random order among unrelated ones. */
final class Planted {
  private static final List<String> NAMES = List.of("y", "a", "b");

  final Constraint rule;
  private final Law law;
  private final Law.Recipe recipe;
  private final Random random;
  private final List<String> order;

  Planted(Law law, Random random) {
    this.law = law;
    this.random = random;
    recipe = law.recipe(random);
    rule = RuleParser.parse(recipe.rule());
    order = new ArrayList<>(NAMES.subList(0, recipe.storage().size()));
    order.addAll(List.of("noise", "count", "label"));
    Collections.shuffle(order, random);
  }

  Sheet dirtySheet(int rows) {
    return sheet(rows, law.mostDirt() * (0.25 + 0.75 * random.nextDouble()));
  }

  /** In about the {@code spoiled} share of the rows, y has the value of some other row. */
  Sheet sheet(int rows, double spoiled) {
    List<Object[]> values = IntStream.range(0, rows).mapToObj(recipe.row()).toList();
    Object[] clean = values.stream().map(row -> row[0]).toArray();
    for (int i = 0; i < spoiled * rows; i++) {
      values.get(random.nextInt(rows))[0] = clean[random.nextInt(rows)];
    }
    Sheet sheet = new Sheet(rows);
    for (String name : order) {
      int place = NAMES.indexOf(name);
      Object[] column = new Object[rows];
      Arrays.setAll(column, row -> place < 0 ? unrelated(name) : values.get(row)[place]);
      Storage other = name.equals("label") ? Storage.TEXT : Storage.DOUBLE;
      sheet.add(name, place < 0 ? other : recipe.storage().get(place), column);
    }
    return sheet;
  }

  private Object unrelated(String name) {
    return switch (name) {
      case "noise" -> random.nextInt(9) == 0 ? null : BigDecimal.valueOf(random.nextInt(9999), 1);
      case "count" -> BigDecimal.valueOf(random.nextInt(12));
      default -> "k" + random.nextInt(4);
    };
  }
}
