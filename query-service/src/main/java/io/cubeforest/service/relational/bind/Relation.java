package io.cubeforest.service.relational.bind;

import io.cubeforest.service.relational.schema.Field;
import java.util.List;
import org.apache.calcite.rel.RelNode;

/** Rows, with a name for each column. */
public record Relation(RelNode rows, List<Field> fields) {}
