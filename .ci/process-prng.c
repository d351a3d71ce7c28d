/* Wine 8 lacks bcryptprimitives.dll, from which Rust takes its random bytes. Every Windows since 10 has it. */

#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) { return RtlGenRandom(bytes, (ULONG)count); }
