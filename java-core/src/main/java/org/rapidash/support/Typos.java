package org.rapidash.support;

import java.util.Collection;
import java.util.Locale;
import java.util.Optional;

/** Which text is a slip of the hand for which. */
public final class Typos {
  /** Longer text is compared by its start and its length. */
  private static final int COMPARED_CHARACTERS = 200;

  private Typos() {}

  /** The word that takes fewer edits than any other, letter case and outer spaces aside. */
  public static Optional<String> nearest(String text, Collection<String> words) {
    String best = null;
    int fewest = Integer.MAX_VALUE;
    for (String word : words) {
      int edits = edits(folded(text), folded(word));
      best = edits < fewest ? word : edits == fewest ? null : best;
      fewest = Math.min(fewest, edits);
    }
    return Optional.ofNullable(best);
  }

  /** Whether few enough edits part two texts: one, and another for each five characters. */
  public static boolean isNear(String text, String word) {
    int allowed = 1 + word.length() / 5;
    String typed = folded(text);
    String meant = folded(word);
    if (typed.equals(meant) || (typed.length() <= meant.length() + 2 && typed.startsWith(meant))) {
      return !meant.isEmpty();
    }
    return Math.abs(typed.length() - meant.length()) <= allowed
        && edits(typed, meant) <= Math.min(allowed, meant.length() - 1);
  }

  private static String folded(String text) {
    return text.strip().toLowerCase(Locale.ROOT);
  }

  /** The characters to insert, delete, change or exchange with their neighbour. */
  public static int edits(String first, String second) {
    int rows = Math.min(first.length(), COMPARED_CHARACTERS);
    int columns = Math.min(second.length(), COMPARED_CHARACTERS);
    int[] before = new int[columns + 1];
    int[] last = IntList.range(columns + 1);
    int[] next = new int[columns + 1];
    for (int i = 1; i <= rows; i++) {
      next[0] = i;
      for (int j = 1; j <= columns; j++) {
        int change = last[j - 1] + (first.charAt(i - 1) == second.charAt(j - 1) ? 0 : 1);
        next[j] = Math.min(change, 1 + Math.min(last[j], next[j - 1]));
        if (i > 1
            && j > 1
            && first.charAt(i - 1) == second.charAt(j - 2)
            && first.charAt(i - 2) == second.charAt(j - 1)) {
          next[j] = Math.min(next[j], before[j - 2] + 1);
        }
      }
      int[] spare = before;
      before = last;
      last = next;
      next = spare;
    }
    return last[columns] + Math.abs((first.length() - rows) - (second.length() - columns));
  }
}
