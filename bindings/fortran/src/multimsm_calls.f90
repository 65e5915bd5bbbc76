!> One call into the library: its context, its arguments as C needs them, and its outcome.
module multimsm_calls
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  use multimsm_c
  implicit none
  private
  public :: mmsm_index, mmsm_configure, call_frame, text_at

  !> The kind of steps, which can pass the range of a default integer.
  integer, parameter :: mmsm_index = c_int64_t
  integer(mmsm_index) :: thread_count = 0, byte_limit = 0

  !> Memory that C points into until the call ends.
  type :: kept
    character(kind=c_char), allocatable :: text(:)
    integer(mmsm_index), allocatable :: wholes(:)
    real(c_double), allocatable :: reals(:)
    type(c_ptr), allocatable :: pointers(:)
    type(kept), pointer :: next => null()
  end type

  type :: call_frame
    type(c_ptr) :: context = c_null_ptr
    integer(c_int32_t) :: status = 0
    !> Where a result arrives.
    type(c_ptr) :: address = c_null_ptr
    integer(mmsm_index) :: whole = 0
    real(c_double) :: real = 0
    !> Set if the arguments were refused before they reached C.
    character(:), allocatable :: refusal
    type(kept), pointer :: memory => null()
    type(c_ptr) :: measured = c_null_ptr
  contains
    procedure :: begin, text, texts, wholes, reals, refuse, expect, measure, warnings, message, finish
  end type

  interface
    function strlen(string) bind(c)
      import
      type(c_ptr), value :: string
      integer(c_size_t) :: strlen
    end function
  end interface

contains

  !> Sets what later calls may use. 0 means all cores, and the machine's memory in bytes.
  subroutine mmsm_configure(threads, memory_limit)
    integer, intent(in), optional :: threads
    integer(mmsm_index), intent(in), optional :: memory_limit
    if (present(threads)) thread_count = threads
    if (present(memory_limit)) byte_limit = memory_limit
  end subroutine

  function text_at(address) result(string)
    type(c_ptr), intent(in) :: address
    character(:), allocatable :: string
    character(kind=c_char), pointer :: bytes(:)
    integer :: i
    call c_f_pointer(address, bytes, [strlen(address)])
    allocate (character(size(bytes)) :: string)
    do i = 1, size(bytes)
      string(i:i) = bytes(i)
    end do
  end function

  !> Warnings are read after the call, so that the caller can take them.
  subroutine print_note(user, level, note) bind(c, name="")
    type(c_ptr), value :: user, note
    integer(mmsm_index), value :: level
    if (level == MMSM_NOTE .and. .not. c_associated(user)) write (error_unit, '(2a)') "multimsm: ", text_at(note)
  end subroutine

  subroutine begin(frame)
    class(call_frame), target, intent(inout) :: frame
    frame%status = c_mmsm_context_create(c_loc(frame%context))
    if (frame%status == 0) frame%status = c_mmsm_context_set_threads(frame%context, thread_count)
    if (frame%status == 0) frame%status = c_mmsm_context_set_memory_limit(frame%context, byte_limit)
    if (frame%status == 0) frame%status = c_mmsm_context_set_log(frame%context, c_funloc(print_note), c_null_ptr)
  end subroutine

  function new_block(frame) result(block)
    class(call_frame), intent(inout) :: frame
    type(kept), pointer :: block
    allocate (block)
    block%next => frame%memory
    frame%memory => block
  end function

  !> Without trailing blanks.
  type(c_ptr) function text(frame, string)
    class(call_frame), intent(inout) :: frame
    character(*), intent(in) :: string
    type(kept), pointer :: block
    block => new_block(frame)
    block%text = transfer(trim(string)//c_null_char, c_null_char, len_trim(string) + 1)
    text = c_loc(block%text)
  end function

  ! Each array gets one item more, as an empty one has no address.
  type(c_ptr) function texts(frame, strings)
    class(call_frame), intent(inout) :: frame
    character(*), intent(in) :: strings(:)
    type(kept), pointer :: block
    integer :: i
    block => new_block(frame)
    allocate (block%pointers(size(strings) + 1))
    do i = 1, size(strings)
      block%pointers(i) = frame%text(strings(i))
    end do
    texts = c_loc(block%pointers)
  end function

  type(c_ptr) function wholes(frame, values)
    class(call_frame), intent(inout) :: frame
    integer(mmsm_index), intent(in) :: values(:)
    type(kept), pointer :: block
    block => new_block(frame)
    block%wholes = [values, 0_mmsm_index]
    wholes = c_loc(block%wholes)
  end function

  type(c_ptr) function reals(frame, values)
    class(call_frame), intent(inout) :: frame
    real(c_double), intent(in) :: values(:)
    type(kept), pointer :: block
    block => new_block(frame)
    block%reals = [values, 0.0_c_double]
    reals = c_loc(block%reals)
  end function

  subroutine refuse(frame, reason)
    class(call_frame), intent(inout) :: frame
    character(*), intent(in) :: reason
    if (frame%status /= 0) return
    frame%refusal = reason
    frame%status = MMSM_BAD_ARGUMENT
  end subroutine

  subroutine expect(frame, name, found, expected)
    class(call_frame), intent(inout) :: frame
    character(*), intent(in) :: name
    integer, intent(in) :: found, expected
    character(80) :: counts
    if (found == expected) return
    write (counts, '(a, i0, a, i0)') " has ", found, " values, but it must have ", expected
    call frame%refuse(name//trim(counts))
  end subroutine

  !> The first array that shares a length sets it, and the others must agree.
  subroutine measure(frame, name, found, length)
    class(call_frame), intent(inout) :: frame
    character(*), intent(in) :: name
    integer, intent(in) :: found
    integer(mmsm_index), target, intent(inout) :: length
    if (.not. c_associated(frame%measured, c_loc(length))) length = found
    frame%measured = c_loc(length)
    call frame%expect(name, found, int(length))
  end subroutine

  !> One to a line.
  function warnings(frame) result(lines)
    class(call_frame), intent(in) :: frame
    character(:), allocatable :: lines
    integer(mmsm_index) :: i
    lines = ""
    do i = 0, c_mmsm_context_warning_count(frame%context) - 1
      if (i > 0) lines = lines//new_line("a")
      lines = lines//text_at(c_mmsm_context_warning(frame%context, i))
    end do
  end function

  function message(frame) result(string)
    class(call_frame), intent(in) :: frame
    character(:), allocatable :: string
    string = text_at(c_mmsm_context_error(frame%context))
    if (allocated(frame%refusal)) string = frame%refusal
  end function

  !> As with Fortran's own statements, a failure stops the program unless `stat` is there to take it.
  subroutine finish(frame, warnings_taken, stat)
    class(call_frame), intent(inout) :: frame
    logical, intent(in) :: warnings_taken
    integer, intent(out), optional :: stat
    type(kept), pointer :: block
    character(:), allocatable :: lines
    lines = frame%warnings()
    if (.not. warnings_taken .and. len(lines) > 0) write (error_unit, '(2a)') "multimsm: warning: ", lines
    if (present(stat)) then
      stat = frame%status
    else if (frame%status /= 0) then
      lines = frame%message()
      write (error_unit, '(2a)') "multimsm: error: ", lines
      error stop 1
    end if
    call c_mmsm_context_free(frame%context)
    do while (associated(frame%memory))
      block => frame%memory
      frame%memory => block%next
      deallocate (block)
    end do
  end subroutine
end module
