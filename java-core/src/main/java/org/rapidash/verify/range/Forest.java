package org.rapidash.verify.range;

/**
 * Makes a growing index out of static trees, by the logarithmic method.
 *
 * <p>The points lie in the order of their arrival. The newest, less than a bucket, are scanned. The
 * others belong to one tree for each set bit in the number of full buckets, and trees merge as that
 * number's bits carry. So the shape depends on the count alone, and no order of the input can
 * unbalance it. A point joins a new tree at most log n times, and a search meets at most log n
 * trees.
 */
final class Forest implements Index {
  /** A static tree, which owns a range of the points and may permute it. */
  interface Tree {
    void search(Query query);
  }

  /** Makes the tree of a range whose length is a bucket times a power of two. */
  interface Planter {
    Tree plant(Points points, int from, int to);
  }

  private final Points points;
  private final int bucket;
  private final Planter planter;
  private final Tree[] trees = new Tree[Integer.SIZE];
  private int treeCount;
  private int planted;

  Forest(Points points, int bucket, Planter planter) {
    this.points = points;
    this.bucket = bucket;
    this.planter = planter;
  }

  @Override
  public void clear(int capacity) {
    fell(treeCount);
    planted = 0;
    points.clear(capacity);
  }

  @Override
  public void insert(int row) {
    points.add(row);
    if (points.size - planted == bucket) {
      planted = points.size;
      int carries = Integer.numberOfTrailingZeros(planted / bucket);
      fell(carries);
      trees[treeCount++] = planter.plant(points, planted - (bucket << carries), planted);
    }
  }

  private void fell(int count) {
    for (int i = 0; i < count; i++) {
      trees[--treeCount] = null;
    }
  }

  @Override
  public void search(Query query) {
    points.scan(planted, points.size, query);
    for (int i = 0; i < treeCount && !query.isAnswered(); i++) {
      trees[i].search(query);
    }
  }
}
