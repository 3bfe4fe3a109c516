package org.rapidash.discover.condition;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.rapidash.constraint.Predicate;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.propose.Statements;

/** Finds the classes of two facets that never meet, and merges them into few rules. */
final class Crosstab {
  private static final int LONGEST_PREMISE = 8;
  private static final int LONGEST_CONCLUSION = 3;

  /** A list with a rarer value than this is likely to lack one that the next batch has. */
  private static final int RAREST_LISTED = 6;

  /** A class joins a rule of others if chance would have given it so many violations. */
  private static final double FEWEST_TO_JOIN = 4;

  /** A class that only just misses a conclusion shows that its neighbours obey it by luck. */
  private static final double NEAR_MISS = 0.3;

  /** More rules on two columns are a table to look things up in, and no law. */
  private static final int MOST_RULES = 6;

  /**
   * So many of a premise's neighbours are examined that, of other rows, this many would break it.
   */
  private static final double BREAKING_NEIGHBOURS = 15;

  /** The share of those that must. */
  private static final double LOWEST_STEP = 0.4;

  /** Classes of the first facet, and those of the second that they lead to. */
  private record Block(Crosstab table, List<Integer> premise, List<Integer> conclusion) {
    double expected() {
      return premise.stream().mapToDouble(each -> table.expected(each, conclusion)).sum();
    }

    /** Lower for the one of two equal blocks that reads better. */
    double awkwardness() {
      int last = premise.get(premise.size() - 1);
      return conclusion.size()
          + (table.from.isDefinite(last) ? 0 : 0.5)
          + (table.from.isGap && last == 1 ? 0.4 : 0)
          + (table.from.feature.isNumber() && !table.from.isGap ? 0.2 : 0)
          + 0.1 * rows() / table.total;
    }

    int rows() {
      return premise.stream().mapToInt(each -> table.rowSums[each]).sum();
    }
  }

  private final Facet from;
  private final Facet to;
  private final Requirement requirement;
  private final int[][] counts;
  private final int[] rowSums;
  private final int[] columnSums;
  private int total;

  private Crosstab(Facet from, Facet to, int[][] counts, Requirement requirement) {
    this.from = from;
    this.to = to;
    this.counts = counts;
    this.requirement = requirement;
    rowSums = new int[from.size()];
    columnSums = new int[to.size()];
    for (int a = 0; a < from.size(); a++) {
      for (int b = 0; b < to.size(); b++) {
        rowSums[a] += counts[a][b];
        columnSums[b] += counts[a][b];
        total += counts[a][b];
      }
    }
  }

  static List<Proposal> find(Facet first, Facet second, Requirement requirement) {
    // One more class on each side takes the rows without a value, and saves a branch.
    int width = second.size() + 1;
    int[] cells = new int[(first.size() + 1) * width];
    for (int row = 0; row < first.classes.length; row++) {
      cells[(first.classes[row] + 1) * width + second.classes[row] + 1]++;
    }
    int[][] counts = new int[first.size()][second.size()];
    int[][] flipped = new int[second.size()][first.size()];
    for (int a = 0; a < first.size(); a++) {
      for (int b = 0; b < second.size(); b++) {
        counts[a][b] = cells[(a + 1) * width + b + 1];
        flipped[b][a] = counts[a][b];
      }
    }
    Crosstab forth = new Crosstab(first, second, counts, requirement);
    List<Block> blocks = new ArrayList<>(forth.blocks());
    blocks.addAll(new Crosstab(second, first, flipped, requirement).blocks());
    blocks.sort(
        Comparator.comparingInt((Block block) -> block.conclusion().size())
            .thenComparingLong(block -> -Math.round(block.expected()))
            .thenComparingDouble(Block::awkwardness));
    boolean[][] covered = new boolean[first.size()][second.size()];
    List<Proposal> proposals = new ArrayList<>();
    for (Block block : blocks) {
      Optional<Proposal> proposal = block.table().propose(block);
      if (proposal.isPresent() && forth.cover(block, covered)) {
        proposals.add(proposal.get());
      }
    }
    return proposals.size() > MOST_RULES ? List.of() : proposals;
  }

  /** Marks the cells that a block forbids, if enough of them are new. */
  private boolean cover(Block block, boolean[][] covered) {
    List<int[]> fresh = new ArrayList<>();
    double gained = 0;
    for (int own : block.premise()) {
      for (int other = 0; other < block.table().to.size(); other++) {
        int a = block.table() == this ? own : other;
        int b = block.table() == this ? other : own;
        if (!block.conclusion().contains(other) && !covered[a][b]) {
          fresh.add(new int[] {a, b});
          gained += (double) rowSums[a] * columnSums[b] / total;
        }
      }
    }
    boolean isNew = gained >= requirement.fewest() && gained >= block.expected() / 4;
    fresh.forEach(cell -> covered[cell[0]][cell[1]] |= isNew);
    return isNew;
  }

  private double expected(int premise, List<Integer> conclusion) {
    int allowed = 0;
    for (int each : conclusion) {
      allowed += columnSums[each];
    }
    return (double) rowSums[premise] * (total - allowed) / total;
  }

  private int exceptions(int premise, List<Integer> conclusion) {
    int exceptions = rowSums[premise];
    for (int each : conclusion) {
      exceptions -= counts[premise][each];
    }
    return exceptions;
  }

  private List<Block> blocks() {
    Map<List<Integer>, List<Integer>> premises = new LinkedHashMap<>();
    for (int premise = 0; premise < from.size(); premise++) {
      List<Integer> conclusion = conclusion(premise);
      if (!conclusion.isEmpty()) {
        premises.computeIfAbsent(conclusion, key -> new ArrayList<>()).add(premise);
      }
    }
    List<Block> blocks = new ArrayList<>();
    premises.forEach((conclusion, premise) -> blocks.add(settled(premise, conclusion)));
    blocks.removeIf(block -> block.expected() < requirement.fewest());
    return blocks;
  }

  /** The fewest classes that a class's rows keep to, or none. */
  private List<Integer> conclusion(int premise) {
    int[] left = counts[premise].clone();
    List<Integer> chosen = new ArrayList<>();
    int longest = to.feature.isNumber() ? 1 : LONGEST_CONCLUSION;
    while (rowSums[premise] >= FEWEST_TO_JOIN && chosen.size() < Math.min(longest, to.size() - 1)) {
      int top = 0;
      for (int each = 1; each < left.length; each++) {
        top = left[each] > left[top] ? each : top;
      }
      if (!to.isDefinite(top) || (!chosen.isEmpty() && left[top] < RAREST_LISTED)) {
        break;
      }
      left[top] = -1;
      chosen.add(top);
      double expected = expected(premise, chosen);
      if (requirement.tolerates(exceptions(premise, chosen), expected)) {
        double needed = chosen.size() == 1 ? FEWEST_TO_JOIN : chosen.size() * requirement.fewest();
        return expected >= needed ? chosen.stream().sorted().toList() : List.of();
      }
    }
    return List.of();
  }

  /** Takes in the classes that obey the rule together with these, or drops those that are lucky. */
  private Block settled(List<Integer> premise, List<Integer> conclusion) {
    List<Integer> near = new ArrayList<>();
    List<Integer> rare = new ArrayList<>();
    for (int each = 0; each < from.size(); each++) {
      double expected = expected(each, conclusion);
      int exceptions = exceptions(each, conclusion);
      if (exceptions > 0 && exceptions <= NEAR_MISS * expected && !premise.contains(each)) {
        near.add(each);
      } else if (exceptions == 0 && !premise.contains(each)) {
        rare.add(each);
      }
    }
    List<Integer> pooled = joined(premise, near);
    Block block = new Block(this, pooled, conclusion);
    int exceptions = pooled.stream().mapToInt(each -> exceptions(each, conclusion)).sum();
    if (!requirement.tolerates(exceptions, block.expected())) {
      List<Integer> sure =
          premise.stream()
              .filter(each -> expected(each, conclusion) >= 4 * requirement.fewest())
              .toList();
      return new Block(this, sure, conclusion);
    }
    List<Integer> all = joined(pooled, rare);
    boolean isRun = from.isScale() && all.get(all.size() - 1) - all.get(0) + 1 == all.size();
    return isRun || all.size() == from.size() - 1 ? new Block(this, all, conclusion) : block;
  }

  private static List<Integer> joined(List<Integer> first, List<Integer> second) {
    return IntStream.concat(first.stream().mapToInt(x -> x), second.stream().mapToInt(x -> x))
        .sorted()
        .boxed()
        .toList();
  }

  private Optional<Proposal> propose(Block block) {
    int violating = Arrays.stream(columnSums).sum();
    for (int each : block.conclusion()) {
      violating -= columnSums[each];
    }
    if (block.premise().size() == from.size()
        || !requirement.isWide(block.rows(), violating, total)
        || endsSlope(block, (double) violating / (total - block.rows()))) {
      return Optional.empty();
    }
    return from.test(block.premise())
        .filter(test -> isShort(test, block))
        .flatMap(test -> to.test(block.conclusion()).map(then -> Statements.ifThen(test, then)))
        .map(
            rule ->
                requirement.propose(rule, Proposal.Form.CONDITION, block.rows(), block.expected()));
  }

  /**
   * Whether the rows with the values next to the premise's seldom break the conclusion either. A
   * law makes a step, and a tendency only a slope that ends at zero.
   */
  private boolean endsSlope(Block block, double usualRate) {
    if (block.premise().size() > 1) {
      return false;
    }
    int[] neighbours =
        from.beside(block.premise().get(0))
            .map(row -> to.classes[row])
            .filter(own -> own != Facet.NONE)
            .limit((long) Math.ceil(BREAKING_NEIGHBOURS / usualRate))
            .toArray();
    long breaking = Arrays.stream(neighbours).filter(x -> !block.conclusion().contains(x)).count();
    return breaking < LOWEST_STEP * usualRate * neighbours.length;
  }

  /** A list of numbers that is no range is seldom more than the ones that happen to fit. */
  private boolean isShort(Predicate test, Block block) {
    int longest = from.feature.isNumber() ? LONGEST_CONCLUSION : LONGEST_PREMISE;
    return !(test instanceof Predicate.In list)
        || (list.values().size() <= longest
            && block.expected() >= requirement.fewest() + FEWEST_TO_JOIN * list.values().size());
  }
}
