package org.rapidash.constraint.parse;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.Function;
import org.rapidash.constraint.Names;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;
import org.rapidash.constraint.Side;

/** Reads operands, with Python's precedence. They may still mix the two rows. */
final class OperandParser {
  /** Covers every decimal type. */
  private static final BigDecimal MAX_PLACES = BigDecimal.valueOf(76);

  private final Cursor cursor;
  private final Limits limits;
  private final Form form;
  private final Literals literals;
  private final CellReader cells;

  /** The first column that was written without a row, and where. */
  private String bareName;

  private int bareStart;

  OperandParser(Cursor cursor, Limits limits, Form form, CellReader cells) {
    this.cursor = cursor;
    this.limits = limits;
    this.form = form;
    this.cells = cells;
    literals = new Literals(cursor);
  }

  Operand operand() {
    Operand operand = sum();
    Limits.requireFewDigits(operand);
    return operand;
  }

  /** Passes over an operand that will be read again, without counting it toward the limits. */
  void skip() {
    new OperandParser(cursor, new Limits(""), form, cells).sum();
  }

  private Operand sum() {
    Operand sum = product();
    while (!cursor.at("->")) {
      if (cursor.take("+")) {
        sum = arithmetic(sum, Operation.ADD, product());
      } else if (cursor.take("-")) {
        sum = arithmetic(sum, Operation.SUBTRACT, product());
      } else {
        break;
      }
    }
    return sum;
  }

  private Operand product() {
    Operand product = signed();
    while (!cursor.at("//") && !cursor.at("%in%")) {
      if (cursor.take("*")) {
        product = arithmetic(product, Operation.MULTIPLY, signed());
      } else if (cursor.take("/")) {
        product = arithmetic(product, Operation.DIVIDE, signed());
      } else if (cursor.take("%")) {
        product = arithmetic(product, Operation.REMAINDER, signed());
      } else {
        break;
      }
    }
    return product;
  }

  private Operand signed() {
    boolean negative = !cursor.at("->") && cursor.take("-");
    if (!negative && !cursor.take("+")) {
      return power();
    }
    boolean enclosed = cursor.at("(");
    limits.enter();
    Operand operand = signed();
    limits.leave();
    if (!negative) {
      return operand;
    }
    if (operand instanceof Operand.Numeral numeral && !enclosed) {
      return new Operand.Numeral(numeral.value().negate());
    }
    limits.countOperation();
    return Operand.Call.of(Function.NEGATE, operand);
  }

  private Operand power() {
    Operand base = atom();
    if (!cursor.take("**")) {
      return base;
    }
    limits.enter();
    Operand exponent = signed();
    limits.leave();
    return arithmetic(base, Operation.POWER, exponent);
  }

  private Operand arithmetic(Operand left, Operation operation, Operand right) {
    limits.countOperation();
    return new Operand.Arithmetic(left, operation, right);
  }

  private Operand atom() {
    if (cursor.take("(")) {
      limits.enter();
      Operand inner = sum();
      close();
      return inner;
    }
    int start = cursor.position();
    if (cells.atDottedWord() && Names.isRow(cursor.word())) {
      if (form != Form.DENIAL) {
        throw Hints.rowInStatement(cursor);
      }
      Operand cell = cells.take(/* loose= */ false);
      refuseBareNamesBesideRows();
      return cell;
    }
    Optional<Operand> literal = literal();
    if (literal.isPresent()) {
      return literal.get();
    }
    if (cursor.at("`") || (form == Form.CHECK && (cursor.at("\"") || cursor.at("[")))) {
      return bare(start, cursor.takeQuoted());
    }
    String word = cursor.dottedWord();
    if (word.isEmpty() || Names.isReserved(word)) {
      throw Hints.noOperand(cursor);
    }
    if (cursor.charAt(cursor.afterSpaces(start + word.length())) == '(') {
      return call(word);
    }
    cursor.expect(word);
    return bare(start, word);
  }

  /** Takes the literal here, if there is one. */
  Optional<Operand> literal() {
    return literals.take(/* doubleQuotesAreText= */ form != Form.CHECK);
  }

  private Operand bare(int start, String name) {
    if (bareName == null) {
      bareName = name;
      bareStart = start;
    }
    refuseBareNamesBesideRows();
    return new Operand.Cell(Side.S, name);
  }

  /** Such a word is either a column whose row was forgotten, or a string without its quotes. */
  private void refuseBareNamesBesideRows() {
    if (bareName != null && cells.sawRows()) {
      throw cells.lacksRow(bareStart, bareName);
    }
  }

  private Operand call(String name) {
    int start = cursor.position();
    Function function = function(name);
    cursor.expect(name);
    cursor.expect("(");
    limits.enter();
    limits.countOperation();
    List<Operand> arguments = new ArrayList<>(List.of(sum()));
    while (cursor.take(",")) {
      limits.countOperation();
      arguments.add(sum());
    }
    close();
    if (function == Function.COALESCE) {
      if (arguments.size() < 2) {
        throw cursor.errorSince(start, "coalesce takes two or more values: coalesce(tip, 0).");
      }
    } else if (function == Function.ROUND) {
      if (arguments.size() > 2 || (arguments.size() == 2 && !arePlaces(arguments.get(1)))) {
        throw cursor.errorSince(
            start,
            "round takes a value, and a whole number of decimal places within ±"
                + MAX_PLACES
                + ": round(price, 2).");
      }
    } else if (arguments.size() > 1) {
      throw cursor.errorSince(start, function.label() + " takes one value.");
    }
    return new Operand.Call(function, arguments);
  }

  private Function function(String name) {
    for (Function function : Function.values()) {
      if (function != Function.NEGATE && function.label().equalsIgnoreCase(name)) {
        return function;
      }
    }
    throw Hints.unknownFunction(cursor, name);
  }

  private static boolean arePlaces(Operand operand) {
    return operand instanceof Operand.Numeral numeral
        && numeral.isWhole()
        && numeral.value().abs().compareTo(MAX_PLACES) <= 0;
  }

  private void close() {
    if (!cursor.take(")")) {
      throw Hints.unclosedOperand(cursor);
    }
    limits.leave();
  }
}
