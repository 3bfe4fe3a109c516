package org.rapidash;

import java.util.List;
import java.util.Optional;
import org.rapidash.audit.WrongCell;

/** The cells of a table that are likely to be wrong. Immutable. */
public final class Audit {
  /** One such cell. */
  public static final class Cell {
    final WrongCell found;
    private final Rule rule;
    private final String suggestion;

    Cell(WrongCell found, Rule rule, String suggestion) {
      this.found = found;
      this.rule = rule;
      this.suggestion = suggestion;
    }

    /** Returns the row's position. */
    public int row() {
      return found.row();
    }

    /** Returns the column's name. */
    public String column() {
      return found.column();
    }

    /** Returns the value that it should have, as text. A time is in ISO 8601. */
    public Optional<String> suggestion() {
      return Optional.ofNullable(suggestion);
    }

    /** Returns the estimated chance that this cell is wrong. */
    public double confidence() {
      return found.confidence();
    }

    /** Returns the rule that tells most against it. */
    public Rule rule() {
      return rule;
    }

    @Override
    public String toString() {
      return column() + " in row " + row() + (suggestion == null ? "" : " should be " + suggestion);
    }
  }

  private final List<Cell> cells;
  private final RuleSet rules;

  Audit(List<Cell> cells, RuleSet rules) {
    this.cells = List.copyOf(cells);
    this.rules = rules;
  }

  /** Returns the cells, the surest first. */
  public List<Cell> cells() {
    return cells;
  }

  /** Returns the positions, ascending, that have a listed cell. Given rules hold on all others. */
  public int[] rows() {
    return cells.stream().mapToInt(Cell::row).sorted().distinct().toArray();
  }

  /** Returns the rules that were given or learnt. */
  public RuleSet rules() {
    return rules;
  }
}
