package org.rapidash.constraint.parse;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import org.rapidash.constraint.Function;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.RuleErrors;
import org.rapidash.support.Failure;

/** Syntax errors. Each recognises what Python, pandas, R or SQL would have, and gives ours. */
final class Hints {
  private static final String QUOTING =
      " A name that is not an identifier goes in backticks, and a string or date in quotes.";

  private static final String PATTERN =
      "write 'matches' and a pattern for the whole value, in which .* is any text and . any"
          + " character: code matches 'AB.*'.";

  private static final String LIST = "write a list as in status in ('open', 'paid').";

  private static final String NULL_TEST =
      "to test for a missing value, write 'x is null' or 'x is not null'.";

  /** By the symbol that was met. Where one starts another, the longer comes first. */
  private static final List<Map.Entry<String, String>> SYMBOLS =
      List.of(
          Map.entry("&", "write 'and' between tests."),
          Map.entry("|", "write 'or' between tests."),
          Map.entry("^", "write ** for a power."),
          Map.entry("//", "write floor(a / b) for a division that rounds down."),
          Map.entry("%in%", LIST),
          Map.entry("::", "a rule has no casts. Convert the column before the call."),
          Map.entry(";", "expected the end of the rule. Give each rule by itself."),
          Map.entry(
              "->",
              "an arrow stands between columns, as in 'a, b -> c'. For a condition, write 'if a > 0"
                  + " then b > 0'."),
          Map.entry(
              "[", "write a column by its name alone, in backticks if it is not an identifier."));

  /** By the word that was met, or the function that was called. Keys hold several names. */
  private static final Map<String, String> WORDS =
      Map.of(
          "like ilike rlike regexp similar glob match contains startswith endswith",
          PATTERN,
          "else",
          "a rule has no 'else'. Write a second rule for the other case.",
          "where when",
          "write a condition first: if status == 'paid' then amount > 0.",
          "implies",
          "write a condition as in: if status == 'paid' then amount > 0.",
          "determines",
          "write a dependency as in zip -> state.",
          "unique",
          "a key is a rule by itself: unique(a, b).",
          "null isnull notnull",
          NULL_TEST,
          "weeks days day hours hour minutes seconds",
          "write a length of time as in interval '30 days'. A name with a space goes in backticks.",
          "within",
          "'within' follows a comparison: total == net + tax within 0.01.");

  private static final Map<String, String> FUNCTIONS =
      Map.ofEntries(
          Map.entry("len char_length character_length strlen nchar", "write length(x)."),
          Map.entry("log", "write ln(x) for the natural logarithm, or log10(x)."),
          Map.entry("log2", "write ln(x) / ln(2)."),
          Map.entry("pow power", "write x ** y."),
          Map.entry("mod", "write x % y, which has the sign of x."),
          Map.entry("ceiling", "write ceil(x)."),
          Map.entry("strip btrim trimws", "write trim(x)."),
          Map.entry("tolower lcase", "write lower(x)."),
          Map.entry("toupper ucase", "write upper(x)."),
          Map.entry("ifnull nvl fillna fill_null", "write coalesce(x, 0), with your own default."),
          Map.entry("isnull isna is.na notnull notna is_null is_not_null", NULL_TEST),
          Map.entry("isin is_in c", LIST),
          Map.entry("between is_between", "write a range as in share between 0 and 1."),
          Map.entry(
              "matches match fullmatch regexp_like regexp_matches regexp_full_match grepl contains"
                  + " startswith starts_with endswith ends_with substr substring left right",
              PATTERN),
          Map.entry("extract date_part datepart", "write year(x), month(x), day(x) and so on."),
          Map.entry(
              "datediff date_diff dateadd date_add timedelta days interval",
              "subtract times, and write a length as in end - start <= interval '30 days'."),
          Map.entry(
              "now today getdate date timestamp datetime",
              "write a time in quotes, as in '2024-03-01'. A rule means the same on every day."),
          Map.entry(
              "unique distinct is_unique duplicated key",
              "a key is a rule by itself: unique(a, b)."),
          Map.entry(
              "sum count avg mean median std min max greatest least",
              "a rule has no aggregates. Within a row, write a + b, or one comparison for each"
                  + " column."),
          Map.entry(
              "cast astype int float str",
              "a rule has no casts. Convert the column before the call."),
          Map.entry("col", "write a column by its name alone."));

  private Hints() {}

  /** The error for whatever stands where {@code expected} should. */
  static Failure unexpected(Cursor cursor, String expected) {
    if (cursor.atEnd()) {
      return cursor.error(
          expected.endsWith("')'") ? "the closing ')' is missing." : "expected " + expected + ".");
    }
    for (Map.Entry<String, String> symbol : SYMBOLS) {
      if (cursor.at(symbol.getKey())) {
        return cursor.error(symbol.getValue());
      }
    }
    if (cursor.at(",") && Cursor.isDigit(cursor.charAt(cursor.position() + 1))) {
      return cursor.error(
          "write a number without separators, and with a point before its decimals.");
    }
    String hint = find(WORDS, cursor.word());
    return cursor.error(hint.isEmpty() ? "expected " + expected + "." + QUOTING : hint);
  }

  static Failure secondRule(Cursor cursor) {
    return cursor.error("expected the end of the rule. Give each rule by itself.");
  }

  /** The operand from {@code start} on has no comparison after it. */
  static Failure noTest(Cursor cursor, int start, Operand operand) {
    String tests = "a comparison, 'in', 'between', 'matches' or 'is null'";
    if (cursor.foldedWordAt(start).equals("lambda")) {
      return cursor.error(
          start,
          cursor.position(),
          "a rule is no lambda. Write its test with the columns' names alone: price > 0.");
    }
    if (cursor.foldedWordAt(start).equals("case") && cursor.word().equalsIgnoreCase("when")) {
      return cursor.error("in place of CASE, write one rule for each case: if a > 0 then b > 0.");
    }
    if (operand instanceof Operand.Numeral && start > 0 && afterCaret(cursor, start)) {
      return cursor.errorSince(start, "write ** for a power. In not(...), ^ means 'and'.");
    }
    if (cursor.at(",")) {
      return cursor.error(
          "columns alone are no rule. Write unique(a, b) for a key, or a, b -> c for a dependency.");
    }
    boolean ended =
        cursor.atEnd()
            || cursor.at(")")
            || List.of("and", "or", "then").contains(cursor.foldedWordAt(cursor.position()));
    if (!ended) {
      return unexpected(cursor, tests);
    }
    return cursor.errorSince(
        start,
        "a rule needs a comparison or a test, as in price > 0, paid == true, id is not null or"
            + " unique(id).");
  }

  private static boolean afterCaret(Cursor cursor, int index) {
    return cursor.text().substring(0, index).stripTrailing().endsWith("^");
  }

  static Failure noOperand(Cursor cursor) {
    String before = cursor.text().substring(0, cursor.takenEnd());
    String message;
    if (before.isEmpty() && cursor.atEnd()) {
      message = "the rule is empty. Write a statement, such as price > 0 or unique(id).";
    } else if (before.endsWith("=") && (cursor.at(">") || cursor.at("<") || cursor.at("="))) {
      message =
          "the comparisons are ==, !=, <, <=, > and >=. For a condition, write 'if a > 0 then b >"
              + " 0'.";
    } else if (cursor.at("~") && before.endsWith("=")) {
      message = PATTERN;
    } else if (cursor.at("~") || cursor.at("!")) {
      message = "write 'not' before a test.";
    } else if (cursor.at("[")) {
      message =
          "square brackets quote a name only inside CHECK (...): elsewhere use backticks. A list"
              + " follows 'in', and a key is unique(a, b).";
    } else if (before.endsWith("%")) {
      message = "% gives a remainder. Write a percentage as a number, such as 0.05 or 5.";
    } else {
      message = "expected a column or a constant." + (cursor.atEnd() ? "" : QUOTING);
    }
    return cursor.error(message);
  }

  static Failure unclosedOperand(Cursor cursor) {
    if (cursor.at(",")) {
      return cursor.error("write several columns without brackets, as in a, b -> c.");
    }
    int position = cursor.position();
    if (cursor.word().equalsIgnoreCase("is") || Symbols.takeOperator(cursor).isPresent()) {
      cursor.moveTo(position);
      return cursor.error(
          "a test is no value, and cannot be compared or added. Join tests with 'and', 'or' and"
              + " 'if ... then ...'.");
    }
    return unexpected(cursor, "')'");
  }

  static Failure noColumn(Cursor cursor, int start) {
    return cursor.errorSince(
        start,
        "this reads no column, since quotes make a string. Write a column's name bare, or in"
            + " backticks: `unit price` > 0.");
  }

  static Failure rowInStatement(Cursor cursor) {
    return cursor.error(
        "a statement says what must be true of each row, and names no row: price > 0. With s and"
            + " t, say what must not happen, inside not(...): not(s.price <= 0). A name that"
            + " starts like this goes in backticks.");
  }

  static Failure unknownFunction(Cursor cursor, String name) {
    String method = name.substring(name.lastIndexOf('.') + 1);
    String hint = find(FUNCTIONS, name);
    if (hint.isEmpty()) {
      hint = find(FUNCTIONS, method);
    }
    StringJoiner known = new StringJoiner(", ", "the functions are ", ".");
    for (Function function : Function.values()) {
      if (function != Function.NEGATE) {
        known.add(function.label());
        if (function.label().equalsIgnoreCase(method)) {
          hint = "write " + function.label() + "(x).";
        }
      }
    }
    String remedy = hint.isEmpty() ? known.toString() : hint;
    return cursor.error(
        cursor.position(),
        cursor.position() + name.length(),
        "no function '"
            + RuleErrors.excerpt(name)
            + "'. "
            + Character.toUpperCase(remedy.charAt(0))
            + remedy.substring(1));
  }

  /** The hint under a key that lists this word, or the empty string. */
  private static String find(Map<String, String> hints, String word) {
    for (Map.Entry<String, String> hint : hints.entrySet()) {
      if ((" " + hint.getKey() + " ").contains(" " + word.toLowerCase(Locale.ROOT) + " ")) {
        return hint.getValue();
      }
    }
    return "";
  }
}
