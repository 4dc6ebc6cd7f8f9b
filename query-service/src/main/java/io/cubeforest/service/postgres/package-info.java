/** PostgreSQL's protocol: connections, sessions, and the statements that are about a session and not about the cube. */
@NullMarked
package io.cubeforest.service.postgres;

import org.jspecify.annotations.NullMarked;
