!> Tables and matrices as Fortran arrays.
module multimsm_results
  use, intrinsic :: iso_c_binding
  use multimsm_c
  use multimsm_calls
  use multimsm_handles
  implicit none
  private
  public :: mmsm_table, mmsm_matrix

  type, extends(mmsm_handle) :: mmsm_table
  contains
    procedure :: rows, columns, name, reals, integers, text
  end type

  type, extends(mmsm_handle) :: mmsm_matrix
  contains
    procedure :: entries, dense
  end type

contains

  function shape_of(table) result(counts)
    class(mmsm_table), intent(in) :: table
    integer(mmsm_index), target :: counts(2)
    type(call_frame), target :: frame
    type(c_ptr) :: address
    integer :: ignored
    counts = 0
    call frame%begin()
    address = table%checked(frame, "table")
    if (frame%status == 0) frame%status = c_mmsm_table_shape( &
      frame%context, address, c_loc(counts(1)), c_loc(counts(2)))
    call frame%finish(.false., ignored)
  end function

  integer function rows(table)
    class(mmsm_table), intent(in) :: table
    integer(mmsm_index) :: counts(2)
    counts = shape_of(table)
    rows = int(counts(1))
  end function

  integer function columns(table)
    class(mmsm_table), intent(in) :: table
    integer(mmsm_index) :: counts(2)
    counts = shape_of(table)
    columns = int(counts(2))
  end function

  function name(table, column, stat) result(string)
    class(mmsm_table), intent(in) :: table
    integer, intent(in) :: column
    integer, intent(out), optional :: stat
    character(:), allocatable :: string
    type(call_frame), target :: frame
    type(c_ptr) :: address
    call frame%begin()
    address = table%checked(frame, "table")
    if (frame%status == 0) frame%status = c_mmsm_table_column( &
      frame%context, address, int(column - 1, mmsm_index), c_loc(frame%address), c_loc(frame%whole))
    string = ""
    if (frame%status == 0) string = text_at(frame%address)
    call frame%finish(.false., stat)
  end function

  function reals(table, column, stat) result(values)
    class(mmsm_table), intent(in) :: table
    character(*), intent(in) :: column
    integer, intent(out), optional :: stat
    real(c_double), allocatable :: values(:)
    real(c_double), allocatable, target :: buffer(:)
    type(call_frame), target :: frame
    type(c_ptr) :: address
    allocate (buffer(table%rows() + 1))
    call frame%begin()
    address = table%checked(frame, "table")
    if (frame%status == 0) frame%status = c_mmsm_table_reals( &
      frame%context, address, frame%text(column), c_loc(buffer), size(buffer, kind=mmsm_index))
    values = buffer(:merge(size(buffer) - 1, 0, frame%status == 0)) + merge(1, 0, any(index_columns == column))
    call frame%finish(.false., stat)
  end function

  function integers(table, column, stat) result(values)
    class(mmsm_table), intent(in) :: table
    character(*), intent(in) :: column
    integer, intent(out), optional :: stat
    integer(mmsm_index), allocatable :: values(:)
    integer(mmsm_index), allocatable, target :: buffer(:)
    type(call_frame), target :: frame
    type(c_ptr) :: address
    allocate (buffer(table%rows() + 1))
    call frame%begin()
    address = table%checked(frame, "table")
    if (frame%status == 0) frame%status = c_mmsm_table_integers( &
      frame%context, address, frame%text(column), c_loc(buffer), size(buffer, kind=mmsm_index))
    values = buffer(:merge(size(buffer) - 1, 0, frame%status == 0)) + merge(1, 0, any(index_columns == column))
    call frame%finish(.false., stat)
  end function

  function text(table, column, row, stat) result(string)
    class(mmsm_table), intent(in) :: table
    character(*), intent(in) :: column
    integer, intent(in) :: row
    integer, intent(out), optional :: stat
    character(:), allocatable :: string
    type(call_frame), target :: frame
    type(c_ptr) :: address
    call frame%begin()
    address = table%checked(frame, "table")
    if (frame%status == 0) frame%status = c_mmsm_table_text( &
      frame%context, address, frame%text(column), int(row - 1, mmsm_index), c_loc(frame%address))
    string = ""
    if (frame%status == 0) string = text_at(frame%address)
    call frame%finish(.false., stat)
  end function

  !> The non-zeros: values(k) is at (from(k), to(k)) in a matrix of `order` rows.
  subroutine entries(matrix, order, from, to, values, stat)
    class(mmsm_matrix), intent(in) :: matrix
    integer, intent(out) :: order
    integer, allocatable, intent(out) :: from(:), to(:)
    real(c_double), allocatable, intent(out) :: values(:)
    integer, intent(out), optional :: stat
    integer(mmsm_index), target :: count
    integer(mmsm_index), allocatable, target :: places(:, :)
    real(c_double), allocatable, target :: buffer(:)
    type(call_frame), target :: frame
    type(c_ptr) :: address
    count = 0
    call frame%begin()
    address = matrix%checked(frame, "matrix")
    if (frame%status == 0) frame%status = c_mmsm_matrix_shape( &
      frame%context, address, c_loc(frame%whole), c_loc(count))
    allocate (places(count + 1, 2), buffer(count + 1))
    if (frame%status == 0) frame%status = c_mmsm_matrix_entries( &
      frame%context, address, c_loc(places(1, 1)), c_loc(places(1, 2)), c_loc(buffer), count)
    order = int(frame%whole)
    from = int(places(:count, 1)) + 1
    to = int(places(:count, 2)) + 1
    values = buffer(:count)
    call frame%finish(.false., stat)
  end subroutine

  !> Indexed as (from, to).
  function dense(matrix) result(array)
    class(mmsm_matrix), intent(in) :: matrix
    real(c_double), allocatable :: array(:, :), values(:)
    integer, allocatable :: from(:), to(:)
    integer :: order, k
    call matrix%entries(order, from, to, values)
    allocate (array(order, order), source=0.0_c_double)
    do k = 1, size(values)
      array(from(k), to(k)) = values(k)
    end do
  end function
end module
