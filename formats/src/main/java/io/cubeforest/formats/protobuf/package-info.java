/** Reads Protobuf messages under a registry's schemas, with no generated code. */
@NullMarked
package io.cubeforest.formats.protobuf;

import org.jspecify.annotations.NullMarked;
