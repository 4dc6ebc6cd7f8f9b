/**
 * The rule that makes the forest answer: an aggregate over the cube's events, under any projections, filters, joins and
 * unions, becomes one over a roll-up of the columns that it mentions.
 */
@NullMarked
package io.cubeforest.service.relational.rollup;

import org.jspecify.annotations.NullMarked;
