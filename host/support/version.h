/* Filled in by the build. */
#ifndef SUPPORT_VERSION_H
#define SUPPORT_VERSION_H

extern const char program_version[];
extern const char program_commit[];

#endif
