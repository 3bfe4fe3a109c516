package org.rapidash.audit;

import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.Constraint;

/**
 * The rules that a table is audited by.
 *
 * @param credibilities one for each rule
 * @param reporter the column that says who gave each row, if some give much worse ones than others
 * @param isGiven whether the rules are the user's, and so must hold on the rows that stay
 */
record Standard(
    List<Constraint> rules,
    List<Credibility> credibilities,
    Optional<String> reporter,
    boolean isGiven) {}
