/**
 * Answers any SELECT as PostgreSQL would, from roll-ups wherever they will do. Start at
 * {@link io.cubeforest.service.relational.Planner}.
 */
@NullMarked
package io.cubeforest.service.relational;

import org.jspecify.annotations.NullMarked;
