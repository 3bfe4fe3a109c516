package org.rapidash.discover;

import org.rapidash.constraint.Constraint;
import org.rapidash.discover.score.Score;

/** A rule that a search has found, and how many rows must go for it to hold. */
public record Found(Constraint rule, Score score, long exceptions) {}
