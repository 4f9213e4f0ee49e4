//go:build peers && cgo && unix

package native

/*
#cgo linux LDFLAGS: -ldl
#include <dlfcn.h>
#include <stdlib.h>
#include "native.h"

static function look_up(void *object, const char *name) { return (function)dlsym(object, name); }
static void call(function f) { ((void (*)(void))f)(); }
static int call_for_int(function f) { return ((int (*)(void))f)(); }
static const char *call_for_text(function f) { return ((const char *(*)(void))f)(); }
static const char *call_for_name(function f, int id) { return ((const char *(*)(int))f)(id); }
static void call_to_fill(function f, char *text, int size) { ((void (*)(char *, int))f)(text, size); }
static void call_with_int(function f, int argument) { ((void (*)(int))f)(argument); }
static void call_with_int64(function f, int64_t argument) { ((void (*)(int64_t))f)(argument); }
*/
import "C"

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"unsafe"
)

// An object is a loaded shared library.
type object struct{ handle unsafe.Pointer }

// load fails unless the object has the needed symbols, by which its kind is known.
func load(path string, needed ...string) (object, error) {
	runtime.LockOSThread() // dlerror's message belongs to the thread
	defer runtime.UnlockOSThread()
	file := C.CString(path)
	defer C.free(unsafe.Pointer(file))
	o := object{C.dlopen(file, C.RTLD_NOW|C.RTLD_LOCAL)}
	if o.handle == nil {
		return o, errors.New(C.GoString(C.dlerror()))
	}
	for _, symbol := range needed {
		if o.function(symbol) == 0 {
			C.dlclose(o.handle)
			return object{}, fmt.Errorf("%s has no %s, so it is some other library", path, symbol)
		}
	}
	return o, nil
}

// reload starts the object afresh with a variable set, since libraries read their environment only once.
func (o object) reload(path, variable, value string) (object, error) {
	C.dlclose(o.handle)
	os.Setenv(variable, value)
	return load(path)
}

// function returns 0 if the object lacks the symbol.
func (o object) function(symbol string) C.function {
	name := C.CString(symbol)
	defer C.free(unsafe.Pointer(name))
	return C.look_up(o.handle, name)
}

// routine looks a function up by its name in Fortran.
func (o object) routine(name string) C.function { return o.function(name + "_") }

func (o object) call(symbol string)        { C.call(o.function(symbol)) }
func (o object) number(symbol string) int  { return int(C.call_for_int(o.function(symbol))) }
func (o object) text(symbol string) string { return C.GoString(C.call_for_text(o.function(symbol))) }

func (o object) textOf(symbol string, id int) string {
	return C.GoString(C.call_for_name(o.function(symbol), C.int(id)))
}

// filledText calls a function that takes a buffer and its size.
func (o object) filledText(symbol string) string {
	var buffer [256]C.char
	C.call_to_fill(o.function(symbol), &buffer[0], C.int(len(buffer)-1))
	return strings.TrimSpace(C.GoString(&buffer[0]))
}

func (o object) intSetter(symbol string) func(int) {
	f := o.function(symbol)
	return func(value int) { C.call_with_int(f, C.int(value)) }
}

func (o object) int64Setter(symbol string) func(int) {
	f := o.function(symbol)
	return func(value int) { C.call_with_int64(f, C.int64_t(value)) }
}
