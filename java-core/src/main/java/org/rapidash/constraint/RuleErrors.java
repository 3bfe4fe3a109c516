package org.rapidash.constraint;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.rapidash.support.Failure;
import org.rapidash.support.Typos;

/** Errors that point at a place in a rule's text. */
public final class RuleErrors {
  /** Characters shown on each side of the place, so that a huge rule gives a short message. */
  private static final int CONTEXT = 70;

  private static final int MAX_LISTED_COLUMNS = 20;

  /** Names are compared by this many characters at most, since the cost is quadratic. */
  private static final int MAX_COMPARED_LENGTH = 200;

  private RuleErrors() {}

  /** An error about one predicate of a rule, in whichever orientation it is given. */
  public static Failure at(Constraint rule, Predicate predicate, String message) {
    String text = rule.toString();
    int index = indexOf(rule, predicate);
    if (index < 0) {
      index = indexOf(rule, predicate.swapped());
    }
    if (index < 0) {
      return inText(text, 0, text.length(), message);
    }
    int start = startOf(rule, index);
    return inText(text, start, start + textOf(rule, index).length(), message);
  }

  /** The error for a column that the table lacks. {@code rule} may be null. */
  public static Failure unknownColumn(Constraint rule, String name, List<String> known) {
    String message = "no column '" + excerpt(name) + "'. " + remedy(name, known);
    for (int i = 0; rule != null && i < rule.predicates().size(); i++) {
      for (Operand.Cell cell : rule.predicates().get(i).cells()) {
        if (cell.column().equals(name)) {
          int end = startOf(rule, i) + endOf(RuleText.of(cell), textOf(rule, i));
          String hint = spelling(rule.predicates().get(i), cell, known);
          return inText(rule.toString(), end - Names.afterRow(name).length(), end, message + hint);
        }
      }
    }
    return Failure.constraint(message);
  }

  /** The message, then the text, then carets under {@code [start, end)}. */
  public static Failure inText(String text, int start, int end, String message) {
    int markedEnd = boundary(text, Math.min(end, start + CONTEXT));
    int from = boundary(text, Math.max(0, start - CONTEXT));
    int to = boundary(text, markedEnd + CONTEXT);
    String before = (from > 0 ? "..." : "") + printable(text.substring(from, start));
    String marked = printable(text.substring(start, markedEnd));
    String after = printable(text.substring(markedEnd, to)) + (to < text.length() ? "..." : "");
    String carets = " ".repeat(width(before)) + "^".repeat(Math.max(1, width(marked)));
    return Failure.constraint(message + "\n  " + before + marked + after + "\n  " + carets);
  }

  /** The start of a piece of user's text, fit for one line of a message. */
  public static String excerpt(String text) {
    int end = boundary(text, CONTEXT);
    return printable(text.substring(0, end)) + (end < text.length() ? "..." : "");
  }

  private static int indexOf(Constraint rule, Predicate predicate) {
    int index = rule.predicates().indexOf(predicate);
    return index < 0 && predicate instanceof Predicate.Compare comparison
        ? rule.predicates().indexOf(comparison.flipped())
        : index;
  }

  private static int startOf(Constraint rule, int index) {
    int start = RuleText.OPENING.length();
    for (int i = 0; i < index; i++) {
      start += textOf(rule, i).length() + RuleText.CONJUNCTION.length();
    }
    return start;
  }

  /** A predicate as it stands in the rule's text. */
  private static String textOf(Constraint rule, int index) {
    Predicate predicate = rule.predicates().get(index);
    return rule.predicates().size() == 1
        ? predicate.toString()
        : RuleText.DENIAL.amongOthers(predicate);
  }

  /** Where a cell ends in a text that holds it, passing over longer names that start alike. */
  private static int endOf(String cell, String text) {
    int start = text.indexOf(cell);
    while (Names.identifierEnd(text, start + "s.".length()) > start + cell.length()) {
      start = text.indexOf(cell, start + 1);
    }
    return start + cell.length();
  }

  /** A bare word in a statement may be a string without quotes, or a piece of a longer name. */
  private static String spelling(Predicate predicate, Operand.Cell cell, List<String> known) {
    String nearest = nearest(cell.column(), known);
    if (nearest != null && !Names.bare(nearest).equals(nearest)) {
      return " That name goes in backticks: " + excerpt(Names.bare(nearest)) + ".";
    }
    boolean mayBeText =
        predicate instanceof Predicate.Compare comparison
            && !comparison.crossesRows()
            && !comparison.operator().isInequality()
            && comparison.right().equals(cell);
    return mayBeText ? " If a text is meant, write it in single quotes." : "";
  }

  private static String remedy(String name, List<String> known) {
    if (known.isEmpty()) {
      return "The table has no columns.";
    }
    String nearest = nearest(name, known);
    if (nearest != null) {
      return "Did you mean '" + excerpt(nearest) + "'?";
    }
    List<String> listed = new ArrayList<>();
    for (String column : known.subList(0, Math.min(known.size(), MAX_LISTED_COLUMNS))) {
      listed.add("'" + excerpt(column) + "'");
    }
    int unlisted = known.size() - listed.size();
    return "The table has "
        + String.join(", ", listed)
        + (unlisted > 0 ? " and " + unlisted + " more." : ".");
  }

  /** The known name that a few slips, or else a dropped ending, would turn into this one. */
  private static String nearest(String name, List<String> known) {
    String wanted = folded(name);
    String nearest = null;
    int fewestEdits = Integer.MAX_VALUE;
    for (String column : known) {
      String candidate = folded(column);
      int edits = Typos.edits(wanted, candidate);
      int shorter = Math.min(wanted.length(), candidate.length());
      boolean near =
          3 * edits <= Math.max(wanted.length(), candidate.length())
              || (shorter >= 3 && wanted.regionMatches(0, candidate, 0, shorter));
      if (near && edits < fewestEdits) {
        nearest = column;
        fewestEdits = edits;
      }
    }
    return nearest;
  }

  private static String folded(String name) {
    String start = name.substring(0, Math.min(name.length(), MAX_COMPARED_LENGTH));
    return start.strip().toLowerCase(Locale.ROOT).replace(' ', '_');
  }

  /** The nearest index that is within the text and does not split a surrogate pair. */
  private static int boundary(String text, int index) {
    if (index >= text.length()) {
      return text.length();
    }
    boolean splits =
        index > 0 && Character.isSurrogatePair(text.charAt(index - 1), text.charAt(index));
    return splits ? index + 1 : index;
  }

  /** Line breaks would part the carets from their place, and escapes would drive a terminal. */
  private static String printable(String text) {
    char[] characters = text.toCharArray();
    for (int i = 0; i < characters.length; i++) {
      if (Character.isISOControl(characters[i])) {
        characters[i] = ' ';
      }
    }
    return new String(characters);
  }

  /** Roughly the cells that a terminal gives to the text. */
  private static int width(String text) {
    int width = 0;
    int i = 0;
    while (i < text.length()) {
      int point = text.codePointAt(i);
      boolean wide = (point >= 0x2E80 && point <= 0xD7A3) || point >= 0x1F300;
      width += Character.getType(point) == Character.NON_SPACING_MARK ? 0 : wide ? 2 : 1;
      i += Character.charCount(point);
    }
    return width;
  }
}
