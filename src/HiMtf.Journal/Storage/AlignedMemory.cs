using System.Runtime.InteropServices;

namespace HiMtf.Journal.Storage;

internal static class AlignedMemory
{
    /// <summary>Zeros that start on a block's boundary and never move, as a direct write needs.</summary>
    public static Memory<byte> Of(int length)
    {
        byte[] bytes = GC.AllocateArray<byte>(length + IDirectFile.BlockLength, pinned: true);
        long address = Marshal.UnsafeAddrOfPinnedArrayElement(bytes, 0);
        return bytes.AsMemory((int)(-address & (IDirectFile.BlockLength - 1)), length);
    }
}
