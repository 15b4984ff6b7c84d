/* The calls of HeMPS's and Memphis's applications, on our kernel. docs/import.md is their guide.
 * Each task's name is a macro when this file is read, so no parameter has a name here. */
#ifndef NOCVP_HEMPS_API_H
#define NOCVP_HEMPS_API_H

#define FALSE 0
#define TRUE 1
#define MSG_SIZE 128

typedef struct {
  int length; /* the number of words in use */
  int msg[MSG_SIZE];
} Message;

/* NOLINTBEGIN(readability-named-parameter) */
void hemps_send(const void*, int);
void hemps_receive(void*, int);
void hemps_real_time(int, int, int);
int hemps_tick(void);
int hemps_echo(const void*);
__attribute__((__noreturn__)) void hemps_exit(int);
__attribute__((__noreturn__)) void hemps_use_peripheral(const void*, int);
/* NOLINTEND(readability-named-parameter) */

#define Send(message, consumer) hemps_send((const void*)(message), consumer)
#define Receive(message, producer) hemps_receive((void*)(message), producer)
#define SendIO(message, peripheral) hemps_use_peripheral((const void*)(message), peripheral)
#define ReceiveIO(message, peripheral) hemps_use_peripheral((const void*)(message), peripheral)
#define RealTime(period, deadline, execution) hemps_real_time(period, deadline, execution)
#define GetTick() hemps_tick()
#define Echo(text) hemps_echo((const void*)(text))
#define MemoryWrite(address, value) (*(volatile unsigned*)(address) = (value))
/* HeMPS's exit has no argument. */
#define exit(...) hemps_exit(__VA_ARGS__ + 0)

#endif
