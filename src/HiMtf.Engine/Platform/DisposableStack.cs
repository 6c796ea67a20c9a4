namespace HiMtf.Engine.Platform;

/// <summary>
/// What a constructor has made so far, to be disposed in reverse order whether or not it got to its end.
/// </summary>
internal sealed class DisposableStack : IDisposable
{
    private readonly Stack<IDisposable> _owned = [];

    public T Own<T>(T resource)
        where T : IDisposable
    {
        _owned.Push(resource);
        return resource;
    }

    public void Dispose()
    {
        while (_owned.TryPop(out var resource))
            resource.Dispose();
    }
}
