/** The operator's commands on a store or on a node's replicas: rebuild, verify, backup and compact. */
@NullMarked
package io.cubeforest.cli.store;

import org.jspecify.annotations.NullMarked;
