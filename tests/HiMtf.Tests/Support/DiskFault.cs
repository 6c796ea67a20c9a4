namespace HiMtf.Tests;

internal static class DiskFault
{
    public static void ThrowIf(bool fails)
    {
        if (fails)
            throw new IOException("The disk has failed.");
    }
}
