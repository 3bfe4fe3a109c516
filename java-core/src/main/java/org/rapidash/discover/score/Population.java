package org.rapidash.discover.score;

import org.rapidash.table.Relation;

/** A table of so many {@code rows}, known by a uniform sample. On one machine that is all of it. */
public record Population(Relation sample, long rows) {}
