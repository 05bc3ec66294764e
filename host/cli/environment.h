/* What a program may do to its process and a library may not. */
#ifndef CLI_ENVIRONMENT_H
#define CLI_ENVIRONMENT_H

/* Some releases of HDF5 lock files unless told not to, and locks fail on Lustre and NFS. */
void prepare_hdf5(void);
/* PoCL hides its device if it cannot make its cache, as in a read-only home. */
void prepare_drivers(void);

#endif
