namespace HiMtf.Gateway.Hosting;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Negative = 1;
    public const int BadInput = 2;
}
