/** Who may ask a server, and how its connections are encrypted. */
@NullMarked
package io.cubeforest.service.security;

import org.jspecify.annotations.NullMarked;
