/** The gRPC protocol. */
@NullMarked
package io.cubeforest.service.grpc;

import org.jspecify.annotations.NullMarked;
