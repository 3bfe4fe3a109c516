package org.rapidash.audit;

import java.util.Optional;

/**
 * A cell that may be wrong.
 *
 * @param confidence the chance that it is
 * @param rule the place of the rule that tells most, among those that were used
 */
public record WrongCell(
    int row, String column, Optional<Value> suggestion, double confidence, int rule) {}
