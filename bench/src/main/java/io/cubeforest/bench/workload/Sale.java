package io.cubeforest.bench.workload;

/**
 * A TPC-H line item, joined with its order, customer and part.
 *
 * @param shipDay days since 1970-01-01
 * @param priceCents the extended price
 */
public record Sale(int shipDay, Member supplier, Member nation, Member customer, Part part, long priceCents) {
    /** A row of a dimension table, which all its sales share. */
    public record Member(int key, String name) {}

    /**
     * A part.
     *
     * @param type the position of its type among TPC-H's 150, from 0
     */
    public record Part(int key, int type, int size) {}
}
