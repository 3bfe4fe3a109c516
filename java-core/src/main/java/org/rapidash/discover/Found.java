package org.rapidash.discover;

import org.rapidash.constraint.Rule;
import org.rapidash.discover.score.Score;

/** A rule that a search has found, and how many rows must go for it to hold. */
public record Found(Rule rule, Score score, long exceptions) {}
