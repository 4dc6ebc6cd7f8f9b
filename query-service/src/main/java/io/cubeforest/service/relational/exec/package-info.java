/**
 * Runs what lies above the reads of the store. Operators push rows to their consumers, and keep no state of their own, so
 * threads share a plan and each run has an {@link io.cubeforest.service.relational.exec.Execution}.
 */
@NullMarked
package io.cubeforest.service.relational.exec;

import org.jspecify.annotations.NullMarked;
