package io.cubeforest.service.relational.rollup;

import io.cubeforest.service.relational.algebra.Algebra;
import io.cubeforest.service.relational.algebra.Literals;
import java.util.function.BooleanSupplier;

/**
 * What the rule needs of the statement that is being planned.
 *
 * @param inCubesZone tells whether the session's time zone is the cube's, on which the plan then depends
 */
public record Planning(Algebra algebra, Literals literals, BooleanSupplier inCubesZone) {}
